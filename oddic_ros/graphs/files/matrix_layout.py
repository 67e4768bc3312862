"""Where a matrix's entries, labels and notes are in a table."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from oddic_ros.errors import listing
from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.tabular.table import MOST_ROWS_ABOVE, Row, column_of, is_apart, width_of

BLANKS = ("", "-", "–", "—", ".")  # noqa: RUF001
# What MATLAB, R and spreadsheets call columns that have no names.
_UNNAMED = re.compile(r"(Var|Column|A|V|X)[\s_]?\d+")


class Layout(NamedTuple):
    above: list[Row]
    # A cell for each column, or none if no row above is a heading.
    heading: list[str]
    body: list[Row]
    # The columns that hold entries, and the labels of those columns and of the rows.
    columns: list[int]
    column_labels: list[str]
    row_labels: list[str]
    is_labelled_twice: bool = False
    warning: str = ""


def find_layouts(rows: list[Row], how: GraphFile, *, is_spaced: bool) -> Iterator[Layout]:
    """Two, if a first row and column of numbers may be labels or entries."""
    for start in range(min(MOST_ROWS_ABOVE, len(rows) - 1) + 1):
        above, body = rows[:start], rows[start:]
        # Only a heading may be skipped although it is numbers.
        if any(_is_stray(row, len(body)) for row in above[:-1]):
            return
        heading = above[-1] if above and _may_head(above[-1], body, is_spaced) else None
        is_cut = bool(above) and not heading and _is_stray(above[-1], len(body))
        if len(body) > 1 and not is_cut and how.header in (None, bool(heading)):
            layout = _layout(above, heading, body, how)
            yield from [layout] if layout else []
            if layout and heading:
                return


def _may_head(row: Row, body: Sequence[Row], is_spaced: bool) -> bool:
    """Where spaces divide the cells, a title may happen to have a word for each column."""
    filled = [cell for cell in row.cells if cell]
    names_rows = not {*filled}.isdisjoint(each.cells[0] for each in body)
    is_title = is_spaced and ("=" in filled or (is_apart(row, body) and not names_rows))
    return len(body) <= len(filled) <= width_of(body) + 1 and not is_title


def _is_stray(row: Row, size: int) -> bool:
    """Whether it holds entries, unlike a title or a count."""
    entries = [cell for cell in row.cells if cells.weight(cell) is not None]
    return len(entries) >= min(size, 3) or (len(row.cells) >= size and row.cells[0] in BLANKS)


def _layout(
    above: list[Row], heading: Row | None, body: list[Row], how: GraphFile
) -> Layout | None:
    size, width = len(body), width_of(body)
    columns = [column_of(body, column) for column in range(width)]
    names = list(map(cells.label, heading.cells)) if heading else []
    # R and pandas may print no cell in the corner.
    names = ["", *names] if heading and len(names) == size < width else names
    # Three rows of three numbers are not two robots with their labels.
    if size == 2 < width and names and cells.is_numeral(names[0]) and not how.header:
        return None
    is_notes = [holds_notes(column) for column in columns]
    for place in (c for c in range(width) if heading and (c == 0 or is_notes[c])):
        labels = list(map(cells.label, columns[place]))
        is_likely = _are_words(labels) or (place == 0 and all(map(cells.is_numeral, labels)))
        if is_likely and (layout := _matched(above, body, names, labels, place)):
            return layout
    entries = [c for c in range(len(columns)) if not is_notes[c]]
    labels = list(map(cells.label, columns[0]))
    is_labelled = len(set(labels)) == size and "" not in labels
    is_labelled &= (len(entries) == size + 1 and cells.counts_up(labels)) or _are_words(labels)
    if is_labelled:
        entries = [column for column in entries if column]
    own = [names[column] if column < len(names) else "" for column in entries]
    if len(entries) != size or (heading and not _is_heading(own, how)):
        return None
    is_unnamed = not heading or all(_UNNAMED.fullmatch(name) for name in own)
    warning = ""
    if not is_labelled:
        labels = [str(number) for number in range(1, size + 1)] if is_unnamed else own
    elif not is_unnamed and not cells.counts_up(own):
        if all(map(cells.is_numeral, names)):
            return None
        warning = f"the headings {listing(own, 3)} are not the rows' labels"
    return Layout(above, names, body, entries, labels, labels, warning=warning)


def _matched(
    above: list[Row], body: list[Row], names: list[str], labels: list[str], place: int
) -> Layout | None:
    """The layout in which this column's labels are also the headings, in any order."""
    by_name = {label.casefold(): label for label in labels}
    if len(by_name) < len(labels):
        by_name = {label: label for label in labels}
    matches = {c: by_name.get(name) or by_name.get(name.casefold()) for c, name in enumerate(names)}
    found = {column: label for column, label in matches.items() if label and column != place}
    if len(by_name) < len(labels) or sorted(found.values()) != sorted(labels):
        return None
    return Layout(
        above, names, body, list(found), list(found.values()), labels, is_labelled_twice=True
    )


def holds_notes(column: Sequence[str]) -> bool:
    filled = [cell for cell in column if cell not in BLANKS]
    return bool(filled) and all(cells.weight(cell) is None for cell in filled)


def _are_words(labels: Sequence[str]) -> bool:
    return all(cells.number(each) is None for each in labels) and any(
        cells.weight(each) is None for each in labels
    )


def _is_heading(names: Sequence[str], how: GraphFile) -> bool:
    if "" in names or len(set(names)) < len(names):
        return False
    is_ids = all(map(cells.is_numeral, names)) and (bool(how.header) or "0" not in names)
    return _are_words(names) or cells.counts_up(names) or is_ids
