"""The `topology` section: who hears whom."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from oddic_ros.graphs.files.foreign import read_graph_text
from oddic_ros.graphs.files.reader import read_graph_file
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.graphs.generators import GENERATORS, Radio, limit_links
from oddic_ros.graphs.graph import Graph
from oddic_ros.scenario.attachment import Attach
from oddic_ros.scenario.entry import Entry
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
    how = entry.settings(GraphFile)
    return attach(how.file).read(_graph_in, how, tuple(robots))


def _graph_in(path: Path, how: GraphFile, robots: Sequence[str]) -> tuple[Graph, Account]:
    return read_graph_file(read_graph_text(path), str(path), how, robots)


def _explicit(entry: Entry, robots: Sequence[str]) -> Graph:
    known = dict.fromkeys(robots)
    graph = {}
    for name, row in by_robot(entry, robots, every=True).items():
        heard: dict[str, None] = {}
        for item in row.items():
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
