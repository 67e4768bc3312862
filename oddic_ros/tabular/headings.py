"""The top of a table of records: where its data begin, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Sequence

from oddic_ros.tabular import dates, numbers
from oddic_ros.tabular.table import Row, TableError, is_apart

_MOST_ROWS_ABOVE = 200
_SAMPLE = 20
_TOTAL = re.compile(
    r"(?i)(grand )?(total|sum|mean|average|avg|median|min|max|std|count)(s|imum)?\W*"
)
_UNIT = re.compile(
    r"[\[(].*[\])]|[mnuµμ]?s|secs?|(milli|micro|nano)?seconds|min|[hms:.]{5,}|[ymd/.-]{8,}.*|"
    r"(°|deg ?)[cf]?|[%ckv]|%rh|celsius|[hk]?pa|[mc]?m|rad|units?",
    re.IGNORECASE,
)


def is_datum(cell: str) -> bool:
    """A number, a date, or a word such as NaN."""
    if numbers.starts_a_number(cell):
        return True
    return bool(cell) and (numbers.is_missing(cell) or dates.is_moment(cell))


def is_word(cell: str) -> bool:
    return bool(cell) and not is_datum(cell)


def leading_column(rows: Sequence[Row]) -> int:
    """Where most records have their first datum. A heading has a word there."""
    firsts = Counter(
        next(column for column, cell in enumerate(row.cells) if is_datum(cell))
        for row in reversed(rows[-_SAMPLE:])
        if any(map(is_datum, row.cells))
    )
    return max(firsts, key=firsts.__getitem__, default=0)


def first_record(rows: Sequence[Row], lead: int) -> int:
    first, widest = None, 0
    for place, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        filled = [cell for cell in row.cells if cell]
        has_data = any(map(is_datum, filled))
        if not has_data and len(filled) > widest and place + 1 < len(rows):
            # Whatever looked like data above this was a logger's settings.
            first = None
        elif first is None and has_data and _is_record(rows, place, lead):
            first = place
        widest = max(widest, len(filled))
    return len(rows) if first is None else first


def _is_record(rows: Sequence[Row], place: int, lead: int) -> bool:
    cells = rows[place].cells
    if place == 0:
        # pandas numbers the columns that have no name, and leaves its corner blank.
        is_numbered = len(cells) > 2 and cells == [str(n) for n in range(len(cells))]
        has_corner = not rows[0].cell(lead) and all(c.isdecimal() for c in cells if c)
        return not (is_word(rows[0].cell(lead)) or (len(rows) > 1 and (is_numbered or has_corner)))
    if is_word(rows[place].cell(lead)):
        # Measurements right under the headings are a record, though its first cell is wrong.
        above = rows[place - 1].cells
        are_measured = any(numbers.is_number(c) and "." in c for c in cells)
        return are_measured and len(above) == len(cells) and all(map(is_word, above))
    # A dash is a missing number, or the unit of a count.
    return not (rows[place].cell(lead) == "-" and is_units(rows[place]))


def read_headings(above: list[Row], records: Sequence[Row]) -> tuple[list[str], list[Row]]:
    """The headings, and the titles above them.

    The row above the records holds the headings. If that is a row of units, or does not tell the
    columns apart, the rows above it are joined on.
    """
    used = sorted({n for row in records[:_SAMPLE] for n, cell in enumerate(row.cells) if cell})
    width = max((len(row.cells) for row in above), default=0)
    headings, place = [""] * width, len(above)
    while place and (place == len(above) or _goes_on(above[place - 1 :], headings, used)):
        place -= 1
        cells = [above[place].cell(column) for column in range(width)]
        if place and is_units(above[place]):
            cells = [f"({unit})" if (unit := cell.strip("[]()-")) else "" for cell in cells]
        elif any(headings) and not is_units(above[place + 1]):
            cells = _spread(cells, headings)
        headings = [f"{new} {old}".strip() for new, old in zip(cells, headings, strict=True)]
    if len(used) == 1 and place and not is_apart(above[place - 1], [*above[place:], *records]):
        raise TableError(above[place].line, "is not a number; keep one heading above one column")
    return headings, above[:place]


def is_units(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell and cell != "-"]
    units = [cell for cell in filled if _UNIT.fullmatch(cell)]
    return not filled or 2 * len(units) > len(filled) or filled[0] in ("s", "ms", "sec")


def is_total(row: Row) -> bool:
    return _TOTAL.fullmatch(next(filter(None, row.cells))) is not None


def _goes_on(rows: Sequence[Row], headings: Sequence[str], used: Sequence[int]) -> bool:
    """Whether the first of these rows belongs to the headings that the others gave."""
    upper, *lower = rows
    if is_units(lower[0]):
        return True
    if sum(map(bool, upper.cells)) < min(len(used), 2):
        return False
    counts = Counter(headings)
    unclear = [
        n for n in used[1:] if n < len(headings) and (not headings[n] or counts[headings[n]] > 1)
    ]
    return any(map(upper.cell, unclear))


def _spread(cells: Sequence[str], below: Sequence[str]) -> list[str]:
    """A merged cell stands for the blank ones after it. A column that has its name keeps it."""
    counts = Counter(below)
    if counts[""] > len(below) / 2:
        return ["" if name else cell for cell, name in zip(cells, below, strict=True)]
    spread = [*cells]
    for column in range(1, len(spread)):
        spread[column] = spread[column] or spread[column - 1]
    return ["" if below[0] and counts[below[0]] == 1 else cells[0], *spread[1:]]
