"""The `topology` section: who hears whom."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from oddic_ros.errors import BadInputError, listing
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.generators import GENERATORS, Radio, limit_links
from oddic_ros.scenario.graph import Graph
from oddic_ros.scenario.graph_files import Drawing, GraphFile, read_graph_file
from oddic_ros.scenario.names import by_robot, read_robots, require_robot


def read_topology(
    entry: Entry, robots: Sequence[str], seed: int, points: Mapping[str, complex] | None = None
) -> Graph:
    """`points` are where the robots start, if they move."""
    entry = entry.spelt_out("type")
    given = entry.keywords()
    if "in_neighbours" in given:
        entry.keywords(["in_neighbours", "type"])
        if "type" in given:
            given["type"].word(["explicit"])
        return _explicit(given["in_neighbours"], robots)
    generator = entry.typed(GENERATORS, beside=["in_neighbours", "file"])
    if isinstance(generator, Radio) and points and not generator.positions:
        generator = replace(generator, positions=tuple((p.real, p.imag) for p in points.values()))
    try:
        links = generator.links(len(robots), seed)
    except BadInputError as error:
        entry.fail(str(error))
    return {
        name: tuple(robots[i] for i in heard) for name, heard in zip(robots, links, strict=True)
    }


def read_drawn_topology(
    entry: Entry, robots: Sequence[str], attach: Callable[[str], tuple[str, str]]
) -> Graph:
    """A graph from a file, which can also name the robots. `attach` gives a path and its text."""
    how = entry.settings(GraphFile)
    origin, text = attach(how.file)
    drawing = read_graph_file(text, origin, how, robots)
    robots, name_of = _names(drawing, robots, origin)
    rows: dict[str, dict[str, Entry]] = {name: {} for name in robots}
    for sender, listener, line in drawing.links:
        item = Entry(name_of[sender], origin, line)
        require_robot(name_of[listener], rows, item)
        rows[name_of[listener]].setdefault(name_of[sender], item)
    lists = {name: Entry(list(row.values()), origin) for name, row in rows.items()}
    order = {name: place for place, name in enumerate(robots)}
    graph = _explicit(Entry(lists, origin), robots)
    return {name: tuple(sorted(heard, key=order.__getitem__)) for name, heard in graph.items()}


def _names(
    drawing: Drawing, robots: Sequence[str], origin: str
) -> tuple[Sequence[str], dict[str, str]]:
    if (
        not all(label.isdecimal() and len(label) < 10 for label in drawing.labels)
        or not drawing.labels
    ):
        return robots or read_robots(tree.from_data(drawing.labels, origin)), {
            label: label for label in drawing.labels
        }
    numbers = list(map(int, drawing.labels))
    first = min(*numbers, 1)
    count = max(numbers) - first + 1
    robots = robots or read_robots(tree.from_data(count, origin))
    if count > len(robots):
        raise BadInputError(
            f"{origin}: has {count} robots, and the scenario only {listing(robots)}; "
            "change robots, or leave it out"
        )
    return robots, {label: robots[int(label) - first] for label in drawing.labels}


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
    try:
        limit_links(sum(map(len, graph.values())))
    except BadInputError as error:
        entry.fail(str(error))
    return graph
