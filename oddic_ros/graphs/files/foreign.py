"""Formats that are recognised but not read, each with the way to convert it."""

from pathlib import Path

from oddic_ros.tabular.files import SAVE_ARRAY, Format, refuse_any, refuse_binary
from oddic_ros.text import read_text

_AS_GRAPHML = "open it in Gephi or yEd, and export it as GraphML"
_BINARY = (
    Format("a Gephi project", _AS_GRAPHML, None, (".gephi",)),
    Format("a Python pickle", "save the graph with networkx.write_graphml", "\x80[\x02-\x05]"),
    Format("a picture or a PDF", "list its links, two robots to a line", "\x89PNG|\xff\xd8|%PDF"),
)
_TEXT = (
    Format(
        "Graphviz DOT",
        "run Graphviz's `gv2gml FILE > graph.gml`, after turning round any edge with dir=back",
        r"(?is)(\s|//[^\n]*\n|#[^\n]*\n|/\*([^*]|\*(?!/))*\*/)*(strict\s+)?(di)?graph\b[^\[{]*\{",
    ),
    Format(
        "Matrix Market",
        SAVE_ARRAY.format("scipy.sparse.coo_matrix(scipy.io.mmread(FILE)).toarray()"),
        "%%MatrixMarket",
    ),
    Format(
        "JSON, but not NetworkX's node-link form",
        "save it as CSV, with a link on each row",
        r"""\s*(\[\s*\{|\{\s*["']?(?!graph\b)\w+["']?\s*:\s*\{)""",
    ),
    Format("GDF", _AS_GRAPHML, r"\s*nodedef>"),
    Format("UCINET DL", _AS_GRAPHML, r"(?i)\s*dl\s+(n\s*=|format)"),
    Format("Trivial Graph Format", _AS_GRAPHML, None, (".tgf",)),
    Format("Mermaid", "keep only its lines of links", r"\s*(graph|flowchart)\s+(TD|TB|LR|RL|BT)\b"),
    Format(
        "graph6 or sparse6",
        "read it with NetworkX, and save it with networkx.write_graphml",
        ">>(graph|sparse)6<<",
        (".g6", ".s6"),
    ),
    Format(
        "a multiline adjacency list",
        "read it with networkx.read_multiline_adjlist, and save it with networkx.write_graphml",
        r"(#[^\n]*\n)*(\S+ 0\n)*\S+ \d+\n\S+ \{",
    ),
)


def read_graph_text(path: Path) -> str:
    """The text of a graph file, unless it is in one of these formats."""
    refuse_binary(path, _BINARY)
    text = read_text(path)
    refuse_any(_TEXT, path, text[:2000])
    return text
