"""Recognises a graph file's form, or asks.

1. Every form tries to read the file, and says how much speaks for it.
2. The readings that fit best must give one graph. Otherwise each is shown, with its key.
3. If it matters who hears whom, the file or the user must say.
4. Whatever is not used is named.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from oddic_ros.errors import BadInputError, counted, listing, place
from oddic_ros.graphs.files.adjacency import adjacency_readings, marked_reading
from oddic_ros.graphs.files.edges import edge_readings
from oddic_ros.graphs.files.exchange import exchange_reading
from oddic_ros.graphs.files.matrix import matrix_readings
from oddic_ros.graphs.files.naming import name_robots
from oddic_ros.graphs.files.reading import (
    OF_A_LIST,
    OF_A_MATRIX,
    Fit,
    GraphFile,
    Link,
    MisfitError,
    Reading,
    is_symmetric,
)
from oddic_ros.graphs.files.size import refuse_too_large
from oddic_ros.graphs.generators import limit_links
from oddic_ros.graphs.graph import Graph
from oddic_ros.graphs.names import problem_with_count, problem_with_name, unknown
from oddic_ros.tabular.account import Account
from oddic_ros.tabular.table import TableError, data_lines, read_table


def read_graph_file(
    text: str, origin: str, how: GraphFile, robots: Sequence[str]
) -> tuple[Graph, Account]:
    """`robots` are those that the scenario lists. Without them, the file names its own."""
    try:
        reading = _best(list(_readings(text, how, frozenset(robots))), how, robots)
        reading = _directed(_without_loops(reading), how, robots)
        graph, doubt = _graph(reading, robots)
    except TableError as misfit:
        raise BadInputError(f"{place(origin, misfit.line)}: {misfit}") from None
    unused = listing(dict.fromkeys(reading.unused), most=6)
    summary = f"Read {Path(origin).name} as {reading.form}: {_outline(graph)}."
    return graph, Account(
        summary + (f" Not used: {unused}." if unused else ""),
        tuple(f"{origin}: {each}" for each in (*reading.warnings, doubt) if each),
    )


def _readings(
    text: str, how: GraphFile, robots: Collection[str]
) -> Iterator[Reading | MisfitError]:
    try:
        if how.format in ("auto", "graphml") and (reading := exchange_reading(text, how)):
            yield reading
            return
        refuse_too_large(text, is_two_way=how.direction == "both")
    except BadInputError as error:
        _refuse(str(error))
    lines = list(data_lines(text))
    if how.format != "matrix" and not how.columns and (reading := marked_reading(lines)):
        yield reading
        return
    table, form = read_table(text, lines), "edges" if how.columns else how.format
    if not table.rows:
        _refuse("holds no graph; list links, or a matrix")
    if form in ("auto", "matrix"):
        yield from matrix_readings(table, how)
    if form in ("auto", "edges"):
        yield from edge_readings(table, how, robots)
    if form in ("auto", "adjacency_list"):
        yield from adjacency_readings(table, how)


def _refuse(problem: str, line: int = 0) -> NoReturn:
    raise MisfitError(Fit.STATED, line, problem)


def _best(found: list[Reading | MisfitError], how: GraphFile, robots: Sequence[str]) -> Reading:
    fit = max(each.fit for each in found)
    rivals = [each for each in found if isinstance(each, Reading) and each.fit == fit]
    if not rivals:
        misfits = [each for each in found if isinstance(each, MisfitError) and each.fit == fit]
        raise misfits[-1]
    # The words of a direction tell a matrix from a list.
    if how.direction in (*OF_A_MATRIX, *OF_A_LIST):
        rivals = [each for each in rivals if how.direction in each.directions] or rivals
    if len(rivals) == 1:
        return rivals[0]
    graphs = [_tentative(each, robots) for each in rivals]
    if all(graph == graphs[0] for graph in graphs):
        return rivals[0]
    options = (
        f"with `{each.key}` it is {each.form} of {_outline(graph)}"
        + (", and may need `direction` too" if each.why_undirected and not how.direction else "")
        for each, graph in zip(rivals, graphs, strict=True)
    )
    _refuse(f"can be read in {len(rivals)} ways; say which: {'. Or '.join(options)}")


def _without_loops(reading: Reading) -> Reading:
    """One robot that lists itself is a slip. If all do, that is a matrix's diagonal."""
    loops = [link for link in reading.links if link.sender == link.listener]
    if not loops:
        return reading
    if len({link.sender for link in loops}) < len(reading.labels):
        _refuse(f"{loops[0].sender} lists itself, a self-loop; remove it", loops[0].line)
    links = [link for link in reading.links if link.sender != link.listener]
    return replace(reading, links=links, unused=[*reading.unused, "the diagonal"])


def _directed(reading: Reading, how: GraphFile, robots: Sequence[str]) -> Reading:
    if how.direction:
        return _turned(reading, how.direction)
    if not reading.why_undirected and not reading.may_be_two_way:
        return reading
    pairs = reading.pairs()
    if reading.why_undirected and not is_symmetric(pairs):
        graphs = {d: _tentative(_turned(reading, d), robots) for d in (*reading.directions, "both")}
        # One robot shows the difference best.
        first, second, _ = graphs.values()
        name = next(name for name in first if first[name] != second[name])
        options = (f"with `direction: {d}`, {_hears(name, graph)}" for d, graph in graphs.items())
        _refuse(f"{reading.why_undirected}, so the direction matters: {'; '.join(options)}")
    if reading.may_be_two_way and pairs and not any((b, a) in pairs for a, b in pairs):
        reading.warnings.append(
            f"no link goes both ways, as if an undirected graph had been listed; if so, add "
            f"`direction: both`, which makes {2 * len(pairs):,} links. Any `direction` ends this "
            "warning"
        )
    return reading


def _turned(reading: Reading, direction: str) -> Reading:
    if direction in (OF_A_MATRIX.as_written, OF_A_LIST.as_written):
        return reading
    links = [Link(listener, sender, line) for sender, listener, line in reading.links]
    return replace(reading, links=reading.links + links if direction == "both" else links)


def _tentative(reading: Reading, robots: Sequence[str]) -> Graph:
    """For a message, so its names are not checked."""
    try:
        name_of = name_robots(reading, robots).name_of
    except MisfitError:
        name_of = {label: label for label in reading.labels}
    heard: dict[str, set[str]] = {name: set() for name in name_of.values()}
    for sender, listener, _ in reading.links:
        heard[name_of[listener]].add(name_of[sender])
    return {name: tuple(sorted(others)) for name, others in heard.items()}


def _graph(reading: Reading, robots: Sequence[str]) -> tuple[Graph, str]:
    names, name_of, doubt = name_robots(reading, robots)
    lines: dict[str, int] = {}
    for sender, listener, line in reversed(reading.links):
        lines[sender] = lines[listener] = line
    line_of = {name_of[label]: line for label, line in lines.items()}
    if not robots:
        _check_names(names, line_of)
    order = {name: index for index, name in enumerate(names)}
    if strangers := [name for name in line_of if name not in order]:
        first = min(strangers, key=line_of.__getitem__)
        _refuse(unknown(first, order), line_of[first])
    heard: dict[str, set[str]] = {name: set() for name in names}
    for sender, listener, _ in reading.links:
        heard[name_of[listener]].add(name_of[sender])
    try:
        limit_links(sum(map(len, heard.values())))
    except BadInputError as error:
        _refuse(str(error))
    if others := [name for name in name_of.values() if name not in order]:
        reading.unused.append(f"{listing(others, 3)} (not in robots)")
    return {name: tuple(sorted(each, key=order.__getitem__)) for name, each in heard.items()}, doubt


def _check_names(names: Sequence[str], line_of: Mapping[str, int]) -> None:
    if problem := problem_with_count(len(names)):
        _refuse(problem)
    taken: set[str] = set()
    for name in names:
        if problem := problem_with_name(name, taken):
            _refuse(problem, line_of.get(name, 0))
        taken.add(name)


def _outline(graph: Graph) -> str:
    size = f"{counted(len(graph), 'robot')} and {counted(sum(map(len, graph.values())), 'link')}"
    name = next((name for name, heard in graph.items() if heard), None)
    return f"{size}; {_hears(name, graph)}" if name else size


def _hears(name: str, graph: Graph) -> str:
    return f"{name} hears {listing(graph[name], most=6) or 'nobody'}"
