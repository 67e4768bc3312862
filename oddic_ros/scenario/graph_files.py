"""A user's graph as an edge list, an adjacency matrix or GraphML."""

import csv
import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import ParseError

from oddic_ros.errors import BadInputError
from oddic_ros.scenario.entry import canonical
from oddic_ros.scenario.names import natural_order
from oddic_ros.settings import Settings, setting

_REVERSED = ("row_hears_column", "first_hears_second")
_FORWARD = ("column_hears_row", "second_hears_first")
_HEADINGS = {
    **dict.fromkeys(("sender", "source", "src", "from", "neighbour", "in_neighbour"), "sender"),
    **dict.fromkeys(("listener", "target", "dst", "to", "receiver", "robot"), "listener"),
    "weight": "weight",
}
_MOST_HEADING_ROWS = 10
_TRUTHS = {"true": 1.0, "false": 0.0, "x": 1.0}


@dataclass(frozen=True, kw_only=True)
class GraphFile(Settings):
    file: str = setting("The graph's file, from the scenario's folder.")
    format: str = setting("What it holds.", "auto", choices=("auto", "edges", "matrix", "graphml"))
    direction: str | None = setting(
        "Who hears whom.", None, choices=(*_REVERSED, *_FORWARD, "both")
    )


class Link(NamedTuple):
    sender: str
    listener: str
    line: int = 0


class Drawing(NamedTuple):
    """A graph with the labels that its file gives it, which may be numbers."""

    labels: list[str]
    links: list[Link]


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_graph_file(text: str, origin: str, how: GraphFile, robots: Collection[str]) -> Drawing:
    direction = how.direction
    if how.format == "graphml" or (how.format == "auto" and text.lstrip().startswith("<")):
        drawing = _graphml(text, origin)
    else:
        rows = _rows(text, origin)
        if how.format != "matrix" and (named := _named_columns(rows, direction)) is not None:
            drawing = _edges(named, origin)
        elif how.format == "matrix" or (how.format == "auto" and _looks_like_matrix(rows)):
            drawing = _matrix(rows, origin)
            _require_direction(drawing, origin, direction)
        else:
            drawing = _edges(_without_headings(rows, robots), origin)
    if not robots and len({label.lower() for label in drawing.labels}) < len(drawing.labels):
        _fail(origin, 0, "two names differ only in case; correct one, or list both under robots")
    flipped = [Link(listener, sender, line) for sender, listener, line in drawing.links]
    if direction == "both":
        return Drawing(drawing.labels, drawing.links + flipped)
    return Drawing(drawing.labels, flipped) if direction in _REVERSED else drawing


def _fail(origin: str, line: int, problem: str) -> NoReturn:
    raise BadInputError(f"{origin}:{line}: {problem}" if line else f"{origin}: {problem}")


def _rows(text: str, origin: str) -> list[_Row]:
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(',;\t|" ') and not re.match(r"\s*([#%]|sep=)", line)
    ]
    if not lines:
        _fail(origin, 0, "holds no graph; list links, or a matrix")
    # The last line is data, whatever a title holds. Beside semicolons, a comma is a decimal mark.
    delimiter = next((mark for mark in ";\t|," if mark in lines[-1][1]), None)
    rows = []
    for number, line in lines:
        try:
            cells = (
                next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                if delimiter
                else line.split()
            )
        except csv.Error as error:
            _fail(origin, number, f"{error}; save it as CSV")
        cells = [cell.strip().strip("'") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        rows += [_Row(number, cells)] if cells else []
    used = {column for _, cells in rows for column, cell in enumerate(cells) if cell}
    rows = [_Row(line, [c for i, c in enumerate(cells) if i in used]) for line, cells in rows]
    return rows or _fail(origin, 0, "holds no graph; list links, or a matrix")


def _number(cell: str) -> float | None:
    try:
        number = _TRUTHS[cell.lower()] if cell.lower() in _TRUTHS else float(cell.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) and number >= 0 else None


def _label(cell: str) -> str:
    """A spreadsheet may have turned the label 3 into 3.0."""
    is_whole = cell[:1].isdecimal() and (number := _number(cell)) is not None and number % 1 == 0
    return str(int(number)) if is_whole and number is not None else cell


def _looks_like_matrix(rows: Sequence[_Row]) -> bool:
    width = len(rows[-1].cells)
    is_binary = all(_number(cell) in (0, 1) for row in rows[-width:] for cell in row.cells)
    return width > 3 or (is_binary and len(rows) >= width)


def _named_columns(rows: list[_Row], direction: str | None) -> list[_Row] | None:
    """The sender, listener and weight of each link, if a heading says which columns they are."""
    for place, (_, cells) in enumerate(rows[:_MOST_HEADING_ROWS]):
        found = {_HEADINGS.get(canonical(cell)): column for column, cell in enumerate(cells)}
        if "sender" in found and "listener" in found:
            columns = [found["sender"], found["listener"]]
            if direction not in (None, "both"):
                columns.sort()
            columns += [found["weight"]] if "weight" in found else []
            padded = ((line, cells + [""] * max(columns)) for line, cells in rows[place + 1 :])
            return [_Row(line, [cells[column] for column in columns]) for line, cells in padded]
    return None


def _without_headings(rows: list[_Row], robots: Collection[str]) -> list[_Row]:
    """A title or a heading is a row of words that nothing else uses."""
    uses = Counter(chain(robots, *(row.cells[:2] for row in rows)))
    for _ in range(min(_MOST_HEADING_ROWS, len(rows) - 1)):
        cells = rows[0].cells
        if _number(cells[0]) is not None or any(cell and uses[cell] > 1 for cell in cells[:2]):
            break
        if not cells[0]:
            # A data frame saved with its index.
            rows = [_Row(line, numbered[1:] or [""]) for line, numbered in rows]
        rows = rows[1:]
    return rows


def _edges(rows: list[_Row], origin: str) -> Drawing:
    if not rows:
        _fail(origin, 0, "has a heading but no links; list some")
    links = []
    labels: set[str] = set()
    for line, cells in rows:
        if len(cells) < 2 or not cells[0] or not cells[1]:
            _fail(origin, line, "found one name; write a sender and a listener on each line")
        sender, listener = map(_label, cells[:2])
        labels.update((sender, listener))
        if len(cells) > 2 and _number(cells[2]) == 0:
            continue
        links.append(Link(sender, listener, line))
    return Drawing(sorted(labels, key=natural_order), links)


def _matrix(rows: list[_Row], origin: str) -> Drawing:
    width = len(rows[-1].cells)
    first_cells = [row.cells[0] for row in rows[-(width - 1) :]]
    is_labelled = _number(first_cells[-1]) is None or _counts_up(first_cells)
    size = width - is_labelled
    above, body = rows[:-size], rows[-size:]
    heading = above[-1].cells[-size:] if above and len(above[-1].cells) >= size else []
    stray = [
        row
        for row in above
        if _is_data(row.cells[is_labelled:]) and not _counts_up(row.cells[-size:])
    ]
    if stray or len(body) < size:
        _fail(
            origin,
            rows[0].line,
            f"the matrix is not square; give it {size} rows, or set `format: edges`",
        )
    labels = [str(number) for number in range(1, size + 1)]
    if is_labelled:
        labels = [_label(row.cells[0]) for row in body]
    elif heading and not all(re.fullmatch(r"(Var|Column|A)\s?\d+", cell) for cell in heading):
        labels = list(map(_label, heading))
    if len(set(labels)) < size:
        _fail(origin, body[0].line, "a label is repeated; give each robot one row and one column")
    headings = list(map(_label, heading))
    columns = headings if sorted(headings) == sorted(labels) else labels
    links = []
    for label, (line, cells) in zip(labels, body, strict=True):
        if len(cells) != width:
            _fail(
                origin,
                line,
                f"has {len(cells)} cells where the last row has {width}; fill each with 0 or 1",
            )
        for column, cell in zip(columns, cells[is_labelled:], strict=True):
            if (weight := _number(cell)) is None:
                _fail(origin, line, f"found {cell[:40]!r} in the matrix; write 0 or 1")
            links += [Link(label, column, line)] if weight else []
    return Drawing(labels, links)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = list(map(_number, cells))
    return len(cells) > 2 and any(
        numbers == list(range(first, first + len(cells))) for first in (0, 1)
    )


def _is_data(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(_number(cell) is not None for cell in cells)


def _require_direction(drawing: Drawing, origin: str, direction: str | None) -> None:
    pairs = {link[:2] for link in drawing.links}
    if direction is None and any(pair[::-1] not in pairs for pair in pairs):
        _fail(
            origin,
            0,
            "the matrix is not symmetric, so its direction matters; beside the file, add "
            "`direction: row_hears_column` or `direction: column_hears_row`",
        )


def _graphml(text: str, origin: str) -> Drawing:
    import networkx as nx

    if "<!ENTITY" in text:
        _fail(origin, 0, "declares XML entities, which GraphML does not need; remove them")
    try:
        graph = nx.parse_graphml(text.lstrip()).to_directed()
    except (ParseError, nx.NetworkXError, KeyError, ValueError) as error:
        _fail(origin, 0, f"is not valid GraphML ({error}); export it again")
    names = {node: str(node) for node in graph}
    for attribute in ("label", "name"):
        if len(set((given := nx.get_node_attributes(graph, attribute)).values())) == len(graph):
            names = {node: str(name) for node, name in given.items()}
    links = [Link(names[sender], names[listener]) for sender, listener, *_ in graph.edges]
    return Drawing(sorted(names.values(), key=natural_order), links)
