"""Writes a graph in each form that is read. A link (a, b) of the graph means that b hears a."""

import io
import json
from typing import NamedTuple

import networkx as nx
import numpy as np

FORMS = {}


class Written(NamedTuple):
    text: str
    # What a user who was asked would answer.
    keys: dict
    has_labels: bool = True


def form(write):
    FORMS[write.__name__] = write
    return write


def saved(rows, random, *, has_blanks=False):
    """As one program or another would save these rows."""
    rows = [[str(cell) for cell in row] for row in rows]
    is_plain = not has_blanks and all(cell and " " not in cell for row in rows for cell in row)
    delimiter = random.choice([",", ",", ";", "\t", *([" ", ", "] if is_plain else [])])
    if delimiter == ";":
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    if delimiter != " " and random.random() < 0.2:
        place = random.randrange(len(rows[0]) + 1)
        rows = [[*row[:place], "", *row[place:]] for row in rows]
    quote = '"' if random.random() < 0.2 else ""
    lines = [delimiter.join(f"{quote}{cell}{quote}" for cell in row) for row in rows]
    above = random.choice(["", "", "", "# who hears whom\n", "The fleet in the big lab\n\n"])
    return above + "\n".join(lines) + random.choice(["", "\n", "\n\n"])


def note(random):
    return random.choice(["", "", "by the door", "checked on Monday", "weak signal"])


def with_notes(rows, random, heading=None):
    notes = [note(random) for _ in rows]
    notes[0] = heading or "old radio"
    return [[*row, each] for row, each in zip(rows, notes, strict=True)]


def links(graph):
    return [[a, b, weight] for a, b, weight in graph.to_directed().edges(data="weight")]


def list_keys(header, **more):
    return {"format": "edges", "header": header, "direction": "second_hears_first", **more}


@form
def bare_edges(graph, random):
    width = random.choice([2, 3])
    rows = [row[:width] for row in links(graph)]
    random.shuffle(rows)
    rows = with_notes(rows, random) if random.random() < 0.3 else rows
    return Written(saved(rows, random), list_keys(False, columns=[1, 2]))


@form
def named_columns(graph, random):
    sender, listener = random.choice(
        [
            ("source", "target"),
            ("From", "To"),
            ("neighbors", "robot"),
            ("sender_id", "receiver_id"),
            ("FromNodeId", "ToNodeId"),
        ]
    )
    rows = [[sender, listener, "weight", "Id"]]
    rows += [[*row, place] for place, row in enumerate(links(graph))]
    rows = with_notes(rows, random, "note")
    order = [0, 1, *random.sample([2, 3, 4], random.randrange(4))]
    random.shuffle(order)
    return Written(saved([[row[column] for column in order] for row in rows], random), {})


@form
def every_pair(graph, random):
    heading, yes, no = random.choice(
        [("connected", 1, 0), ("link", "yes", "no"), ("weight", 0.5, 0.0), ("up", "TRUE", "FALSE")]
    )
    rows = [[a, b, yes if graph.has_edge(a, b) else no] for a in graph for b in graph]
    return Written(saved([["source", "target", heading], *rows], random), {})


@form
def pandas_edges(graph, random):
    heading = random.choice([["source", "target", "weight"], ["u", "v", "w"], [0, 1, 2]])
    width = random.choice([2, 3])
    rows = [[place, *row[:width]] for place, row in enumerate(links(graph))]
    text = "".join(",".join(map(str, row)) + "\n" for row in [["", *heading[:width]], *rows])
    return Written(text, list_keys(True))


@form
def gephi_edges(graph, random):
    kind = "Directed" if graph.is_directed() else "Undirected"
    rows = [
        [a, b, kind, place, "", "", weight]
        for place, (a, b, weight) in enumerate(graph.edges(data="weight"))
    ]
    heading = ["Source", "Target", "Type", "Id", "Label", "timeset", "Weight"]
    return Written(saved([heading, *rows], random), {})


@form
def counted_edges(graph, random):
    rows = [row[:2] for row in links(graph)]
    text = saved([[len(graph), len(rows)], *rows], random)
    return Written(text, list_keys(True))


@form
def lists_under_a_heading(graph, random):
    heard = [[robot, *graph.to_directed().predecessors(robot)] for robot in graph]
    if random.random() < 0.5:
        heard = [[robot, " ".join(map(str, others))] for robot, *others in heard]
    text = "".join(",".join(map(str, row)) + "\n" for row in [["robot", "hears"], *heard])
    return Written(text, {})


@form
def arrows(graph, random):
    mark = " -> " if graph.is_directed() else random.choice([" -- ", "<->"])
    return Written("".join(f"{a}{mark}{b}\n" for a, b in graph.edges), {})


@form
def dictionary(graph, random):
    heard = {str(robot): list(graph.to_directed().predecessors(robot)) for robot in graph}
    text = json.dumps(heard, indent=random.choice([None, 2]))
    return Written(text, {"direction": "first_hears_second"})


def entries(graph, random):
    """Row i holds those that robot i hears."""
    weights = np.array(
        [[graph.has_edge(b, a) and graph[b][a]["weight"] for b in graph] for a in graph]
    )
    binary, eye = (weights > 0) * 1, np.eye(len(graph), dtype=int)
    stochastic = ((binary + eye) / (binary + eye).sum(axis=1, keepdims=True)).round(3)
    laplacian = np.diag(binary.sum(axis=1)) - binary
    return random.choice([binary, binary, binary + eye, weights, stochastic, laplacian]).tolist()


def matrix_keys(header):
    return {"format": "matrix", "header": header, "direction": "row_hears_column"}


@form
def bare_matrix(graph, random):
    rows = entries(graph, random)
    rows = with_notes(rows, random) if random.random() < 0.2 else rows
    return Written(saved(rows, random), matrix_keys(False), has_labels=False)


@form
def labelled_matrix(graph, random):
    has_blanks, order = random.random() < 0.3, random.sample(range(len(graph)), len(graph))
    labels = list(graph)
    rows = [[random.choice(["", "robot"]), *(labels[column] for column in order)]]
    for label, row in zip(labels, entries(graph, random), strict=True):
        rows.append([label, *(row[c] or ("" if has_blanks else 0) for c in order)])
    rows = with_notes(rows, random, "notes") if random.random() < 0.3 else rows
    return Written(saved(rows, random, has_blanks=True), matrix_keys(True))


@form
def headed_matrix(graph, random):
    text = saved([list(graph), *entries(graph, random)], random)
    return Written(text, matrix_keys(True))


@form
def pasted_matrix(graph, random):
    rows = entries(graph, random)
    lines = [" ".join(map(str, row)) for row in rows]
    text = random.choice(
        [
            f"A = [{'; '.join(lines)}];",
            "L = [" + "\n     ".join(lines) + "];  % from the paper\n",
            "A =\n\n" + "".join(f"     {line}\n" for line in lines),
            json.dumps(rows),
            repr(np.array(rows)),
            str(np.array(rows)),
        ]
    )
    return Written(text, matrix_keys(False), has_labels=False)


def by_networkx(write, graph):
    file = io.BytesIO()
    write(graph, file)
    return file.getvalue().decode()


def direction_of(graph):
    return "second_hears_first" if graph.is_directed() else "both"


@form
def networkx_edges(graph, random):
    text = by_networkx(random.choice([nx.write_edgelist, nx.write_weighted_edgelist]), graph)
    return Written(text, list_keys(False, direction=direction_of(graph), columns=[1, 2, 3]))


@form
def networkx_adjacency(graph, random):
    keys = {"format": "adjacency_list", "direction": direction_of(graph)}
    return Written(by_networkx(nx.write_adjlist, graph), keys)


@form
def networkx_exchange(graph, random):
    write = random.choice([nx.write_graphml_xml, nx.write_gexf, nx.write_gml, nx.write_pajek])
    return Written(
        by_networkx(write, nx.relabel_nodes(graph, {each: str(each) for each in graph})), {}
    )


@form
def networkx_json(graph, random):
    data = random.choice([nx.node_link_data, nx.adjacency_data])(graph)
    return Written(json.dumps(data), {})
