"""Finds the robots where `robots` is left out, and names those that a graph only numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from oddic_ros.graphs.files.naming import names_for
from oddic_ros.graphs.names import NAME_PATTERN
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.robots import read_robots
from oddic_ros.scenario.sections.topology import is_pairs

# Each has an entry for every robot, by name or in order.
_FOR_EVERY_ROBOT = ("initial.values", "motion.poses")
_BY_ROBOT = (*_FOR_EVERY_ROBOT, "motion.offsets", "tracking.sensors", "disruptors")
_LISTS_OF_ROBOTS = ("disruptors", "leaders.robots")


def with_robot_names(document: Entry) -> Entry:
    """Only a graph file or a matrix may still have to name them."""
    written = document.section("robots")
    is_numbered = bool(written.content) and all(
        str(each.content).isdecimal() for each in written.one_or_more()
    )
    is_count = isinstance(written.content, str)
    if is_numbered and not is_count:
        source, robots = written, tuple[str, ...]()
        labels: Sequence[str] = [each.text() for each in written.items()]
        if len(set(labels)) < len(labels):
            written.fail("a number is repeated; give each robot its own")
    else:
        robots = () if written.content is None else read_robots(written)
        source, labels = _labels(document)
    if not labels:
        return document if robots else _with_a_count(document)
    are_names = all(map(NAME_PATTERN.fullmatch, labels))
    if is_count and len(labels) == len(robots):
        robots = () if are_names and set(labels).isdisjoint(robots) else robots
    elif is_count and source is tree.find(document, "topology.in_neighbours"):
        # The count was that of the graph which an override has replaced.
        robots = () if source.origin != written.origin == document.origin else robots
    with source.blamed():
        # Python's graphs may have any nodes, but a name in a file that is not valid is a slip.
        name_of = names_for(labels, robots, may_rename=not source.line)
    if not robots:
        names = [replace(source, content=name_of[label]) for label in labels]
        document = tree.with_entry(document, "robots", replace(source, content=names))
    renaming = {label: name for label, name in name_of.items() if label != name}
    return _renamed(document, renaming) if renaming else document


def _labels(document: Entry) -> tuple[Entry, Sequence[str]]:
    """From the first section that has some, with that section."""
    topology = document.section("topology")
    schedule = tree.find(topology, "schedule")
    graphs = schedule.items() if schedule else [topology]
    for graph in graphs:
        if rows := tree.find(graph, "in_neighbours"):
            return rows, list(rows.named())
    if pairs := [row for each in graphs if is_pairs(each) for row in each.section("file").items()]:
        labels = list(dict.fromkeys(cell.text() for row in pairs for cell in row.items()))
        return topology, sorted(labels, key=int) if all(map(str.isdecimal, labels)) else labels
    for entry in filter(None, (tree.find(document, key) for key in _FOR_EVERY_ROBOT)):
        is_by_name = isinstance(entry.content, dict) and not {"type", "shape"} & {*entry.content}
        if is_by_name and not tree.find(topology, "file"):
            return entry, list(entry.named())
    return document, ()


def _with_a_count(document: Entry) -> Entry:
    for entry in filter(None, (tree.find(document, key) for key in _FOR_EVERY_ROBOT)):
        if isinstance(entry.content, list) and not tree.find(document, "topology.file"):
            count = replace(entry, content=str(len(entry.content)))
            return tree.with_entry(document, "robots", count)
    return document


def _renamed(document: Entry, name_of: Mapping[str, str]) -> Entry:
    def keys(entry: Entry) -> Entry:
        if not isinstance(entry.content, dict):
            return entry
        content = {name_of.get(key, key): each for key, each in entry.content.items()}
        if len(content) < len(entry.content):
            entry.fail("has one robot twice, by its number and by its name; keep one")
        return replace(entry, content=content)

    def items(entry: Entry) -> Entry:
        if not isinstance(entry.content, list):
            return entry
        return replace(entry, content=[name(each) for each in entry.content])

    def name(entry: Entry) -> Entry:
        label = entry.content
        # A node that was a tuple has become a list.
        if isinstance(label, list):
            label = f"({', '.join(str(each.content) for each in label)})"
        is_label = isinstance(label, str) and label in name_of
        return replace(entry, content=name_of[str(label)]) if is_label else items(entry)

    def graph(entry: Entry) -> Entry:
        if rows := tree.find(entry, "in_neighbours"):
            content = {label: name(row) for label, row in keys(rows).named().items()}
            return tree.with_entry(entry, "in_neighbours", replace(rows, content=content))
        if schedule := tree.find(entry, "schedule"):
            graphs = replace(schedule, content=list(map(graph, schedule.items())))
            return tree.with_entry(entry, "schedule", graphs)
        if is_pairs(entry):
            return tree.with_entry(entry, "file", items(entry.section("file")))
        return entry

    for rename, places in ((graph, ["topology"]), (keys, _BY_ROBOT), (items, _LISTS_OF_ROBOTS)):
        for key in places:
            if entry := tree.find(document, key):
                document = tree.with_entry(document, key, rename(entry))
    return document
