"""Where an edge list's links begin: below any titles, counts and heading."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from oddic_ros.graphs.files import cells, headings
from oddic_ros.graphs.files.reading import GraphFile, is_symmetric
from oddic_ros.tabular.headings import is_total, is_units
from oddic_ros.tabular.table import MOST_ROWS_ABOVE, Row, Table, is_apart, shown, width_of
from oddic_ros.text import canonical

_SAMPLE = 200


@dataclass
class Split:
    body: list[Row]
    heading: Row | None = None
    titles: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The key that chooses this split, where there are two.
    key: str = ""
    # How many robots a line of counts declares.
    robots: int = 0


def splits(table: Table, how: GraphFile, robots: Collection[str]) -> list[Split]:
    """Two, if the first row may be either a heading or a link."""
    rows = table.rows
    for place, row in enumerate(rows[: 0 if how.header is False else MOST_ROWS_ABOVE]):
        if _is_known_heading(row, rows[:place] + rows[place + 1 :], how, robots):
            # Files that were joined repeat it.
            body = [each for each in rows[place + 1 :] if each.cells != row.cells]
            units = [each for each in body[:1] if _is_row_of_units(each)]
            totals = [each for each in body[1:][-1:] if _is_row_of_totals(each)]
            links = body[len(units) : len(body) - len(totals)]
            return [Split(links, row, [*rows[:place], *units, *totals])]
    titles = 0
    while titles < min(MOST_ROWS_ABOVE, len(rows) - 1) and _is_title(rows[titles:], table, robots):
        titles += 1
    first, *rest = rows[titles:]
    as_link = Split([first, *rest], _commented_heading(table), rows[:titles])
    as_heading = Split(rest, first, rows[:titles])
    if counted := _counted_robots(first, rest):
        as_heading = Split(rest, None, rows[: titles + 1], robots=counted)
    if how.header is not None or not rest:
        return [as_heading if how.header else as_link]
    if _is_words(first, rest, robots) or (counted and not _continues_numbering(first, rest)):
        return [as_heading]
    if counted or _may_be_from_pandas(first, rest, table):
        what = "counts" if counted else "pandas' heading"
        as_link.warnings.append(
            f"{shown(first)} may be {what}, and was kept as a link; "
            "say which with `header: true` or `header: false`"
        )
    elif _is_unused(first, rest, robots) and not cells.is_numeral(cells.label(first.cell(0))):
        if how.direction is None:
            as_link.key, as_heading.key = "header: false", "header: true"
            return [as_link, as_heading]
        as_heading.warnings.append(
            f"{shown(first)} may be a link, and was taken for a heading; "
            "say which with `header: true` or `header: false`"
        )
        return [as_heading]
    return [as_link]


def _is_known_heading(row: Row, rest: list[Row], how: GraphFile, robots: Collection[str]) -> bool:
    if named := {canonical(each) for each in how.columns if not each.isdecimal()}:
        return named <= set(map(canonical, row.cells))
    if (found := headings.parties(row.cells)) is None:
        return False
    if found.are_named:
        return True
    # Robots may well be called u and v, or robot1 and robot2.
    pair = [row.cells[found.sender], row.cells[found.listener]]
    labels = {*pair, *(cell for other in rest[:_SAMPLE] for cell in other.cells[:2])}
    letters = [ord(each) for each in labels if len(each) == 1]
    is_alphabet = len(letters) == len(labels) and max(letters) - min(letters) < len(letters)
    is_series = len({each.rstrip("0123456789") for each in labels}) == 1
    is_unused = _is_unused(Row(row.line, pair), rest, robots, columns=len(row.cells) + 1)
    return len(labels) > 2 and is_unused and not is_alphabet and not is_series


def _is_row_of_units(row: Row) -> bool:
    """A robot may be called `m`."""
    return is_units(row) and not any(map(cells.is_label, row.cells[:2]))


def _is_row_of_totals(row: Row) -> bool:
    """A robot may be called `max`."""
    return is_total(row) and not row.cell(1) and cells.number(row.cell(2)) is not None


def _commented_heading(table: Table) -> Row | None:
    comment = table.comment
    found = comment and len(comment.cells) == width_of(table.rows) and comment.cells
    return comment if found and (each := headings.parties(found)) and each.are_named else None


def _is_unused(row: Row, rest: Sequence[Row], robots: Collection[str], columns: int = 2) -> bool:
    own = {cells.label(cell) for cell in row.cells[:2] if cell}
    return not any(each in robots for each in own) and not any(
        cells.label(cell) in own for other in rest for cell in other.cells[:columns]
    )


def _is_title(rows: Sequence[Row], table: Table, robots: Collection[str]) -> bool:
    row, rest = rows[0], rows[1:]
    filled = [cell for cell in row.cells if cell]
    if len(filled) == 1:
        # A robot alone is a link that lacks its other end, unless that number is a count.
        labels = {cell for other in rest for cell in other.cells[:2]}
        is_count = row.cells[0] in (str(len(rest)), str(len(labels)))
        return is_count or _is_unused(Row(0, filled), rest, robots)
    if any(cells.number(cell) is not None for cell in row.cells[:1]) or not row.cells[0]:
        return False
    has_other_shape = table.delimiter is None and len(row.cells) > width_of(rest[-_SAMPLE:])
    is_above_words = len(rest) > 1 and _is_words(rest[0], rest[1:], robots)
    looks_like_one = is_apart(row, rest) or has_other_shape or is_above_words
    return looks_like_one and _is_words(row, rest, robots)


def _is_words(row: Row, rest: Sequence[Row], robots: Collection[str]) -> bool:
    """Whether something shows that the row is not a link."""
    own, sample = [cells.label(row.cell(column)) for column in (0, 1)], rest[-_SAMPLE:]
    if not own[0] and len(row.cells) > 2:
        # The corner of a data frame that was saved with its index.
        return cells.counts_up(row.cells[1:]) or cells.number(own[1]) is None
    others = {cells.label(cell) for other in sample for cell in other.cells[:2]}
    is_numbered = all(map(cells.is_numeral, others))
    if cells.number(own[0]) is not None:
        return cells.counts_up(row.cells) and not any(map(cells.is_numeral, others))
    is_weighted = all(cells.number(other.cell(2)) is not None for other in sample)
    signs = (
        is_numbered,
        bool(robots),
        not all(map(cells.is_name, own)),
        any(map(headings.is_heading_word, own)) or not headings.WEIGHTS.isdisjoint(row.cells[2:]),
        is_weighted and cells.weight(row.cell(2)) is None,
        all(each[:1].isupper() for each in own[:1]) and not any(o[:1].isupper() for o in others),
    )
    return any(signs) and _is_unused(row, rest, robots)


def _counted_robots(row: Row, rest: Sequence[Row]) -> int:
    """The first number, if the row gives the numbers of robots and of the links below it."""
    counts = [cells.label(cell) for cell in row.cells if cell]
    if len(counts) != 2 or not cells.is_numeral(counts[0]) or counts[1] != str(len(rest)):
        return 0
    labels = {cells.label(cell) for other in rest for cell in other.cells[:2]}
    highest = max((int(each) for each in labels if cells.is_numeral(each)), default=0)
    robots = int(counts[0])
    return robots if robots == len(labels) or robots >= max(highest, len(labels)) else 0


def _continues_numbering(row: Row, rest: Sequence[Row]) -> bool:
    """Whether it would be a likely link: between two robots, and leaving no number unused."""
    labels = {cells.label(cell) for other in (row, *rest) for cell in other.cells[:2]}
    if row.cell(0) == row.cell(1) or not all(map(cells.is_numeral, labels)):
        return False
    numbers = sorted(map(int, labels))
    return numbers[-1] - numbers[0] < len(numbers) and len(row.cells) == len(rest[0].cells)


def _may_be_from_pandas(row: Row, rest: Sequence[Row], table: Table) -> bool:
    """A data frame that was given no headings is written with 0 and 1."""
    if table.delimiter is None or row.cells not in (["0", "1"], ["0", "1", "2"]):
        return False
    pairs = {(other.cell(0), other.cell(1)) for other in rest}
    return ("0", "1") not in pairs and not is_symmetric({*pairs, ("0", "1")})
