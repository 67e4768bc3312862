"""What a link's further columns, or its attributes, say of it: that it is absent, or two-way.

A column that says neither is named as unused. One that might say so is asked about.
"""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from oddic_ros.errors import counted
from oddic_ros.graphs.files import cells, headings
from oddic_ros.graphs.files.reading import Link, MisfitError, Reading
from oddic_ros.text import canonical

_TWO_WAY = {"undirected", "mutual", "both", "bidirectional", "two_way", "symmetric", "<_>", "__"}
_ONE_WAY = {"directed", "one_way", "unidirectional", "forward", "_>"}
_BACKWARDS = {"reverse", "reversed", "backward", "backwards", "<_"}
_ABSENT = {"none", "absent", "broken", "dead", "disabled", "disconnected", "inactive", "removed"}


class Column(NamedTuple):
    heading: str
    # A cell for each link.
    cells: Sequence[str]
    # Whether its place, or the user, says that 0 in it means no link.
    is_weight: bool = False
    # The `columns` that leave it out, and those that make it count. An attribute has none.
    keys: tuple[str, str] | None = None


class _Way(Enum):
    ABSENT = auto()
    FORWARDS = auto()
    BACKWARDS = auto()
    BOTH = auto()


def apply_columns(reading: Reading, columns: Iterable[Column]) -> None:
    """Rewrite the reading's links, of which there is one for each cell of a column."""
    ways: dict[int, _Way] = {}
    for column in columns:
        meanings = _meanings(column, reading)
        for place, cell in enumerate(column.cells if meanings else ()):
            if cell in meanings and ways.get(place) is not _Way.ABSENT:
                ways[place] = meanings[cell]
    if not ways:
        return
    written, reading.links = reading.links, []
    for place, link in enumerate(written):
        way = ways.get(place, _Way.FORWARDS)
        if way in (_Way.FORWARDS, _Way.BOTH):
            reading.links.append(link)
        if way in (_Way.BACKWARDS, _Way.BOTH):
            reading.links.append(Link(link.listener, link.sender, link.line))
    present = reading.pairs()
    absent = [written[place] for place, way in ways.items() if way is _Way.ABSENT]
    if clash := next((link for link in absent if link[:2] in present), None):
        reading.warnings.append(
            f"the link from {clash.sender} to {clash.listener} is given as both present and "
            "absent, and was kept"
        )
    if len(absent) < len(ways) or any((b, a) in present for a, b, _ in absent):
        reading.may_be_two_way = False


def _meanings(column: Column, reading: Reading) -> dict[str, _Way]:
    """For each of the column's cells that bears on its link."""
    word, values = canonical(column.heading), set(column.cells) - {""}
    weights = {cell: cells.weight(cell) for cell in values}
    is_numeric = None not in weights.values()
    if not values:
        return {}
    if ways := _ways(word, weights, reading, column):
        return ways
    if word in headings.INDEXES or (not column.is_weight and _is_index(column, word)):
        reading.unused.append(f"the column {column.heading}")
        return {}
    off = {cell for cell in values if weights[cell] == 0 or canonical(cell) in _ABSENT}
    binary = sum(weights.get(cell, 0) in (0, 1) for cell in column.cells)
    is_switch = word in headings.SWITCHES and 2 * binary > len(column.cells)
    if is_switch or word in headings.WEIGHTS or (column.is_weight and is_numeric):
        _account_for_weights(column, weights, off, reading)
        return dict.fromkeys(off, _Way.ABSENT)
    if column.is_weight and (zeros := {cell for cell in off if weights[cell] == 0}):
        _account_for_weights(column, weights, off, reading)
        return dict.fromkeys(zeros, _Way.ABSENT)
    reading.unused.append(f"the column {column.heading}")
    if off:
        line, cell = _first(column, off, reading)
        doubt = f"the column {column.heading} holds {cell!r}, which may mean that there is no link"
        if column.keys and all(w in (0, 1) or cell in off for cell, w in weights.items()):
            left = sum(each not in off for each in column.cells)
            raise MisfitError(
                reading.fit,
                line,
                f"{doubt}; say which: with `{column.keys[1]}` it does, which leaves "
                f"{counted(left, 'link')}. Or with `{column.keys[0]}` there are "
                f"{len(column.cells):,}",
            )
        remedy = f"add `{column.keys[1]}`" if column.keys else "call it weight"
        reading.warnings.append(f"{doubt}; the link was kept. If it does mean that, {remedy}")
    return {}


def _ways(
    word: str, weights: dict[str, float | None], reading: Reading, column: Column
) -> dict[str, _Way]:
    if word in _TWO_WAY | _ONE_WAY and None not in weights.values():
        yes, no = (_Way.BOTH, _Way.FORWARDS)[:: 1 if word in _TWO_WAY else -1]
        return {cell: yes if weight else no for cell, weight in weights.items()}
    kinds = ((_TWO_WAY, _Way.BOTH), (_ONE_WAY, _Way.FORWARDS), (_BACKWARDS, _Way.BACKWARDS))
    ways = {cell: way for cell in weights for words, way in kinds if canonical(cell) in words}
    if len(ways) == len(weights):
        return ways
    if word in ("direction", "dir") or (ways and word == "type"):
        line, cell = _first(column, weights.keys() - ways.keys(), reading)
        raise MisfitError(
            reading.fit,
            line,
            f"the column {column.heading} holds {cell[:40]!r}; write directed or undirected, or "
            + (f"leave it out with `{column.keys[0]}`" if column.keys else "remove it"),
        )
    if turning := {cell for cell, way in ways.items() if way is not _Way.FORWARDS}:
        reading.warnings.append(
            f"the column {column.heading} holds {min(turning)!r} among its notes, and is not used"
        )
    return {}


def _is_index(column: Column, word: str) -> bool:
    return word not in headings.WEIGHTS and len(column.cells) > 2 and cells.counts_up(column.cells)


def _account_for_weights(
    column: Column, weights: dict[str, float | None], off: set[str], reading: Reading
) -> None:
    if any(weight not in (0, 1) for weight in weights.values()):
        reading.unused.append("weights")
    unclear = {cell for cell, w in weights.items() if cell not in off and (w is None or w < 0)}
    if "" in column.cells or unclear:
        line, cell = _first(column, {"", *unclear}, reading)
        where = f" on line {line}" if line else ""
        reading.warnings.append(
            f"the column {column.heading} holds {repr(cell[:40]) if cell else 'nothing'}{where}, "
            "which was taken for a link; write 0 where there is none"
        )


def _first(column: Column, wanted: set[str], reading: Reading) -> tuple[int, str]:
    pairs = zip(reading.links, column.cells, strict=True)
    return next((link.line, cell) for link, cell in pairs if cell in wanted)
