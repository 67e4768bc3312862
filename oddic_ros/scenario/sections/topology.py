"""The `topology` section: who hears whom."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from oddic_ros.errors import BadInputError, place
from oddic_ros.graphs.files.foreign import read_graph_text
from oddic_ros.graphs.files.reader import read_graph_file
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.graphs.generators import GENERATORS, Radio, limit_links
from oddic_ros.graphs.graph import Graph
from oddic_ros.scenario import tree
from oddic_ros.scenario.attachment import Attach
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.rows import as_table
from oddic_ros.scenario.sections.changes import CHANGE_KEYS
from oddic_ros.scenario.sections.robots import by_robot, require_robot
from oddic_ros.tabular.account import Account


def read_topology(
    entry: Entry, robots: Sequence[str], seed: int, points: Mapping[str, complex] | None = None
) -> Graph:
    """`points` are where the robots start, if they move."""
    entry = entry.spelt_out("type")
    given = entry.keywords()
    if "in_neighbours" in given:
        entry.keywords(["in_neighbours", "type", *CHANGE_KEYS])
        if "type" in given:
            given["type"].word(["explicit"])
        return _explicit(given["in_neighbours"], robots)
    generator = entry.typed(GENERATORS, beside=["in_neighbours", "file", *CHANGE_KEYS])
    if isinstance(generator, Radio) and points and not generator.positions:
        generator = replace(generator, positions=tuple((p.real, p.imag) for p in points.values()))
    with entry.blamed():
        links = generator.links(len(robots), seed)
    return {
        name: tuple(robots[i] for i in heard) for name, heard in zip(robots, links, strict=True)
    }


def read_drawn_topology(
    entry: Entry, robots: Sequence[str], attach: Attach
) -> tuple[Graph, Account]:
    """A graph from a file, which can also name the robots."""
    rows = entry.section("file")
    if not isinstance(rows.content, list):
        how = entry.settings(GraphFile)
        return attach(how.file).read(_graph_in, how, tuple(robots))
    defaults = {"format": "edges", "header": False} if is_pairs(entry) else {}
    how = tree.without(entry, "file").settings(GraphFile, defaults={"file": "", **defaults})
    origin = f"{place(rows.origin, rows.line)}: {rows.path}"
    return _graph_from_rows(as_table(rows), origin, how, tuple(robots))


def is_pairs(topology: Entry) -> bool:
    """Whether its links are listed in the scenario itself, each as two robots."""
    rows, form = (tree.find(topology, key) for key in ("file", "format"))
    if not (rows and isinstance(rows.content, list)) or (form and form.content != "edges"):
        return False
    if not all(isinstance(row.content, list) and len(row.content) == 2 for row in rows.content):
        return False
    firsts = [cell.content for row in rows.content[:1] for cell in row.items()]
    return firsts not in (["source", "target"], ["from", "to"])


@lru_cache(maxsize=8)
def _graph_from_rows(
    text: str, origin: str, how: GraphFile, robots: Sequence[str]
) -> tuple[Graph, Account]:
    """A study reads the same rows for every seed."""

    def with_its_place(message: str) -> str:
        message = re.sub(rf"(?<=^{re.escape(origin)}):(\d+)", r": row \1", message)
        if not (key := re.search(r"`((direction|format|header): \w+)`", message)):
            return message
        kind = "edges" if how.format == "edges" else "matrix" if "matrix is" in message else "file"
        return f"{message}. Write it as `topology: {{{kind}: ..., {key[1]}}}`"

    try:
        graph, account = read_graph_file(text, origin, how, robots)
    except BadInputError as error:
        raise BadInputError(with_its_place(str(error))) from None
    summary = "Read the topology as " + account.summary.partition(f"{Path(origin).name} as ")[2]
    return graph, Account(summary, tuple(map(with_its_place, account.warnings)))


def _graph_in(path: Path, how: GraphFile, robots: Sequence[str]) -> tuple[Graph, Account]:
    return read_graph_file(read_graph_text(path), str(path), how, robots)


def _explicit(entry: Entry, robots: Sequence[str]) -> Graph:
    known = dict.fromkeys(robots)
    graph = {}
    for name, row in by_robot(entry, robots, every=True).items():
        heard: dict[str, None] = {}
        for item in row.one_or_more():
            neighbour = item.text()
            require_robot(neighbour, known, item, "neighbour")
            if neighbour == name:
                item.fail(f"{name} lists itself, a self-loop; remove it")
            if neighbour in heard:
                item.fail(f"the neighbour {neighbour} is repeated; list it once")
            heard[neighbour] = None
        graph[name] = tuple(heard)
    with entry.blamed():
        limit_links(sum(map(len, graph.values())))
    return graph
