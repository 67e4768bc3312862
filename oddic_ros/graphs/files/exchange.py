"""The formats that NetworkX reads: GraphML, GEXF, GML, Pajek and its own JSON.

It gives a whole graph one direction, and does not look at yEd's arrowheads. So each link's own
direction is worked out here first.
"""

import copy
import io
import json
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NoReturn
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.attributes import Column, apply_columns
from oddic_ros.graphs.files.reading import Fit, GraphFile, Link, MisfitError, Reading
from oddic_ros.graphs.generators import limit_links
from oddic_ros.graphs.names import natural_order

_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_DRAWING_ONLY = {"id", "key", "graphics", "viz", "networkx_key", "LabelGraphics"}

# Gives a graph, and whether the file says if it is directed.
_Parser = Callable[[Any, str], tuple[Any, bool]]


def exchange_reading(text: str, how: GraphFile) -> Reading | None:
    """None unless the text begins as one of these formats does."""
    start = re.sub(r"(?m)^\s*[#%].*", "", text[:4000]).lstrip()
    signatures: dict[str, tuple[str, _Parser]] = {
        "GEXF": (r"<.*<gexf\b|<gexf\b", _gexf),
        "GraphML": ("<" if how.format != "graphml" else "", _graphml),
        "GML": (r"((Creator|Version)\b[^\n]*\n\s*)*graph\s*\[", _gml),
        "Pajek": (r"\*(?i:network|vertices)\b", _pajek),
        "JSON": (r'\{(?!.*"elements").*"(nodes|directed)"\s*:', _json),
    }
    for form, (signature, parse) in signatures.items():
        if re.match(signature, start, re.DOTALL):
            import networkx as nx

            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    return _reading(form, *parse(nx, text.lstrip()))
            # What NetworkX raises depends on where a file goes wrong.
            except (
                nx.NetworkXException,
                SyntaxError,
                LookupError,
                TypeError,
                AttributeError,
                StopIteration,
                RecursionError,
                ValueError,
            ) as error:
                _refuse(f"is not valid {form} ({str(error)[:200]}); export it again")
    return None


def _refuse(problem: str) -> NoReturn:
    raise MisfitError(Fit.STATED, 0, problem)


def _reading(form: str, graph: Any, states_direction: bool) -> Reading:
    names = {node: str(node) for node in graph}
    for attribute in ("label", "name"):
        given = {node: str(own[attribute]) for node, own in graph.nodes.items() if attribute in own}
        names = given if len(set(given.values())) == len(graph) else names
    names = {node: cells.label(name) for node, name in names.items()}
    if len(set(names.values())) < len(names):
        _refuse("two nodes have the same name; give each its own")
    edges = []
    for source, target, own in graph.edges(data=True):
        attributes = {**graph.graph.get("edge_default", {}), **own}
        heads = _gml_arrowheads(own.get("graphics", {}))
        for turned in _turns(*(heads or (not graph.is_directed(), True))):
            sender, listener = (target, source) if turned else (source, target)
            edges.append((Link(names[sender], names[listener]), attributes))
    labels, links = sorted(names.values(), key=natural_order), [link for link, _ in edges]
    reading = Reading(form, "", Fit.STATED, labels, links, lists_every_robot=True)
    if not states_direction:
        reading.why_undirected = "it does not say whether its links are directed"
    keys = dict.fromkeys(key for _, attributes in edges for key in attributes)
    # Gephi leaves out a weight of 1.
    defaults = {"weight": "1"}
    apply_columns(
        reading,
        (
            Column(str(key), [str(own.get(key, defaults.get(key, ""))) for _, own in edges])
            for key in keys
            if key not in _DRAWING_ONLY
        ),
    )
    return reading


def _gml_arrowheads(look: Mapping[str, Any]) -> tuple[bool, bool] | None:
    """At the source and at the target, if the edge's graphics say."""
    if "arrow" in look:
        return look["arrow"] in ("first", "both"), look["arrow"] in ("last", "both")
    heads = "sourceArrow" in look, "targetArrow" in look
    return heads if any(heads) else None


def _turns(points_back: bool, points_on: bool) -> list[bool]:
    """For each link that an edge stands for, whether it runs from the target to the source."""
    return [False, True] if points_back == points_on else [points_back]


def _xml(text: str, is_undirected: bool) -> tuple[Element, Element]:
    """The root, and its one graph."""
    if "<!ENTITY" in text:
        _refuse("declares XML entities, which a graph does not need; remove them")
    limit_links(text.count("<edge ") * (1 + is_undirected))
    root = ElementTree.fromstring(text)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        _refuse(f"holds {len(graphs)} graphs; save one as GraphML, in a file of its own")
    return root, graphs[0]


def _make_directed(graph: Element, turns: Callable[[Element], list[bool]]) -> None:
    for parent in list(graph.iter()):
        others, edges = [], []
        for child in parent:
            if child.tag.rpartition("}")[2] != "edge":
                others.append(child)
                continue
            for turned in turns(child):
                edge, ends = copy.copy(child), (child.attrib["source"], child.attrib["target"])
                kept = {key: child.attrib[key] for key in ("weight",) if key in child.attrib}
                edge.attrib = {**kept, "source": ends[turned], "target": ends[not turned]}
                edges.append(edge)
        parent[:] = others + edges


def _graphml(nx: Any, text: str) -> tuple[Any, bool]:
    text = text.replace("<graphml>", f'<graphml xmlns="{_GRAPHML}">', 1)
    root, graph = _xml(text, 'edgedefault="undirected"' in text)
    default = graph.get("edgedefault")
    is_stated = default is not None or all(e.get("directed") for e in graph.findall("{*}edge"))

    def turns(edge: Element) -> list[bool]:
        if (arrows := edge.find(".//{*}Arrows")) is not None:
            return _turns(*(arrows.get(end, "none") != "none" for end in ("source", "target")))
        is_directed = edge.get("directed", str(default != "undirected").lower()) in ("true", "1")
        return _turns(not is_directed, True)

    _make_directed(graph, turns)
    for each in (graph, *graph.findall(".//{*}graph")):
        each.set("edgedefault", "directed")
    parsed = nx.parse_graphml(ElementTree.tostring(root, encoding="unicode"))
    # A box that groups robots in yEd is not one itself.
    boxes = [n.get("id") for n in graph.findall(".//{*}node") if n.find("{*}graph") is not None]
    inside = {node.get("id") for node in graph.findall(".//{*}node")} - {*boxes}
    if not inside <= set(parsed) or any(parsed.degree(box) for box in boxes):
        _refuse("has graphs within nodes; ungroup them")
    parsed.remove_nodes_from(boxes)
    return parsed, is_stated


def _gexf(nx: Any, text: str) -> tuple[Any, bool]:
    # Gephi writes 1.3, which is the same as far as links go and which an older NetworkX refuses.
    text = re.sub(r"https?://(www\.)?gexf\.net/1\.3", "http://www.gexf.net/1.2draft", text)
    root, graph = _xml(text, 'defaultedgetype="undirected"' in text)
    if graph.get("mode") == "dynamic":
        _refuse("holds a graph that changes with time; export one moment of it")
    default = graph.get("defaultedgetype", "undirected")
    _make_directed(graph, lambda edge: _turns(edge.get("type", default) != "directed", True))
    graph.set("defaultedgetype", "directed")
    for place, edge in enumerate(graph.findall(".//{*}edge")):
        edge.set("id", str(place))
    return nx.read_gexf(io.BytesIO(ElementTree.tostring(root))), True


def _gml(nx: Any, text: str) -> tuple[Any, bool]:
    return nx.parse_gml(text, label="id"), True


def _pajek(nx: Any, text: str) -> tuple[Any, bool]:
    sections = re.findall(r"(?im)^\*(?!network|vertices)(\w+).*\n(?=\s*[^*\s])", text)
    if [each.lower() for each in sections] not in ([], ["edges"], ["arcs"]):
        _refuse("NetworkX reads one *Edges or *Arcs section of Pajek; export it as GraphML")
    lines = re.sub(r"(?im)^\*(edges|arcs).*\n(?=\s*(\*|\Z))", "", text).split("\n")
    return nx.parse_pajek([line for line in lines if line.strip() and line[0] != "%"]), True


def _json(nx: Any, text: str) -> tuple[Any, bool]:
    data = json.loads(text)
    whole = {"directed": True, "multigraph": "adjacency" not in data, "graph": {}, **data}
    if "adjacency" in data:
        return nx.adjacency_graph(whole), "directed" in data
    # The name of the list depends on NetworkX's version.
    links = data["links"] if "links" in data else data["edges"]
    return nx.node_link_graph({**whole, "links": links, "edges": links}), "directed" in data
