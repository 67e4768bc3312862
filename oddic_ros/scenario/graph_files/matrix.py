"""A matrix: adjacency, weighted, stochastic or Laplacian, with or without labels."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.errors import listing
from oddic_ros.scenario.entry import canonical
from oddic_ros.scenario.graph_files import cells
from oddic_ros.scenario.graph_files.reading import (
    OF_A_MATRIX,
    Fit,
    GraphFile,
    Link,
    MisfitError,
    Reading,
)
from oddic_ros.scenario.graph_files.table import (
    MOST_ROWS_ABOVE,
    Row,
    Table,
    column_of,
    is_apart,
    shown,
    width_of,
)

_BLANKS = ("", "-", "–", "—", ".")  # noqa: RUF001
_TOTALS = {"total", "totals", "sum", "all", "degree", "in_degree", "out_degree"}
# What MATLAB, R and spreadsheets call columns that have no names.
_UNNAMED = re.compile(r"(Var|Column|A|V|X)[\s_]?\d+")
_ROUNDING = 1e-12


class _Layout(NamedTuple):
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


def matrix_readings(table: Table, how: GraphFile) -> Iterator[Reading | MisfitError]:
    rows, width = table.rows, width_of(table.rows)
    if len(rows) > width + MOST_ROWS_ABOVE:
        yield _not_square(rows, how)
        return
    if canonical(rows[-1].cells[0]) in _TOTALS:
        rows = rows[:-1]
    layouts = list(_layouts(rows, how))
    found = [_attempt(layout, table) for layout in layouts]
    readings = [each for each in found if isinstance(each, Reading)]
    if len(readings) > 1:
        for layout, reading in zip(layouts, found, strict=True):
            if isinstance(reading, Reading):
                reading.key = f"header: {str(layout.is_labelled_twice).lower()}"
    yield from found or [_not_square(rows, how)]


def _attempt(layout: _Layout, table: Table) -> Reading | MisfitError:
    try:
        return _read(layout, table)
    except MisfitError as misfit:
        return misfit


def _not_square(rows: Sequence[Row], how: GraphFile) -> MisfitError:
    data = [row for row in rows[-200:] if _is_data(row.cells[1:])]
    entries = [cell for row in data for cell in row.cells[1:] if cell]
    is_wide = width_of(data) > 3 and len(entries) > 2 * len(data)
    is_binary = is_wide and all(cells.weight(cell) in (0, 1) for cell in entries)
    is_short = is_wide and len(rows) <= 2 * width_of(data) and len({len(r.cells) for r in data}) < 2
    return MisfitError(
        Fit.CLOSE if is_binary or is_short or how.format == "matrix" else Fit.LOOSE,
        data[0].line if data else 0,
        "the matrix is not square; give each robot a row and a column, "
        "or say `format: edges` or `format: adjacency_list`",
    )


def _is_data(row: Sequence[str]) -> bool:
    """Entries, perhaps with a note after them."""
    filled = [cells.weight(cell) is not None for cell in row if cell not in _BLANKS]
    return sum(filled) > len(filled) / 2 if len(filled) != 2 else any(filled) or not filled


def _layouts(rows: list[Row], how: GraphFile) -> Iterator[_Layout]:
    for start in range(min(MOST_ROWS_ABOVE, len(rows) - 1) + 1):
        above, body = rows[:start], rows[start:]
        # Only a heading may be skipped although it is numbers.
        if any(_is_stray(row, len(body)) for row in above[:-1]):
            return
        heading = above[-1] if above and _is_as_wide(above[-1], body) else None
        is_cut = bool(above) and not heading and _is_stray(above[-1], len(body))
        if len(body) > 1 and not is_cut and how.header in (None, bool(heading)):
            layout = _layout(above, heading, body, how)
            yield from [layout] if layout else []
            if layout and heading:
                return


def _is_as_wide(row: Row, body: Sequence[Row]) -> bool:
    """Whether it could be the heading. The words of a title may happen to be as many."""
    filled = [cell for cell in row.cells if cell]
    is_title = is_apart(row, body) and not {*filled} & {each.cells[0] for each in body}
    is_title |= not all(cells.is_label(cells.label(c)) for c in filled) and "=" in filled
    return len(body) <= len(filled) <= width_of(body) + 1 and not is_title


def _is_stray(row: Row, size: int) -> bool:
    """Whether it holds entries, unlike a title or a count."""
    entries = [cell for cell in row.cells if cells.weight(cell) is not None]
    return len(entries) >= min(size, 3) or (len(row.cells) >= size and row.cells[0] in _BLANKS)


def _layout(
    above: list[Row], heading: Row | None, body: list[Row], how: GraphFile
) -> _Layout | None:
    size, width = len(body), width_of(body)
    columns = [column_of(body, column) for column in range(width)]
    names = list(map(cells.label, heading.cells)) if heading else []
    # R and pandas may print no cell in the corner.
    names = ["", *names] if heading and len(names) == size < width else names
    is_notes = [_is_notes(column) for column in columns]
    for place in (c for c in range(width) if heading and (c == 0 or is_notes[c])):
        labels = list(map(cells.label, columns[place]))
        is_likely = _are_words(labels) or (place == 0 and all(map(cells.is_numeral, labels)))
        is_likely &= size > 2 or not cells.is_numeral(names[0]) or bool(how.header)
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
    return _Layout(above, names, body, entries, labels, labels, warning=warning)


def _matched(
    above: list[Row], body: list[Row], names: list[str], labels: list[str], place: int
) -> _Layout | None:
    """The layout in which this column's labels are also the headings, in any order."""
    by_name = {label.casefold(): label for label in labels}
    if len(by_name) < len(labels):
        by_name = {label: label for label in labels}
    found = {
        column: by_name[key]
        for column, name in enumerate(names)
        if column != place
        and name
        and (key := name if name in by_name else name.casefold()) in by_name
    }
    if len(by_name) < len(labels) or sorted(found.values()) != sorted(labels):
        return None
    return _Layout(above, names, body, list(found), list(found.values()), labels, True)


def _is_notes(column: Sequence[str]) -> bool:
    filled = [cell for cell in column if cell not in _BLANKS]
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


def _read(layout: _Layout, table: Table) -> Reading:
    is_numbered = all(map(cells.is_numeral, layout.row_labels))
    is_stated = layout.is_labelled_twice and not _could_be_entries(layout)
    entries = _entries(layout, _fit_of_damage(layout, is_stated))
    diagonal = np.nan_to_num(entries.diagonal())
    np.fill_diagonal(entries, diagonal)
    kind = _kind(entries, layout.body[0].line, is_stated)
    off_diagonal = entries - np.diag(diagonal)
    is_binary = bool(np.isin(entries, (0, 1)).all())
    is_likely = is_binary or not diagonal.any() or kind != "weighted"
    # Two columns of whole numbers are far more likely to be links.
    is_likely &= len(entries) > 2 or not is_numbered or is_binary
    fit = Fit(1 + is_likely + is_stated) if is_numbered or not is_stated else Fit.STATED
    if layout.is_labelled_twice and is_binary and len(entries) > 2:
        fit = Fit.STATED
    _require_certain_blanks(layout, table, diagonal, fit)
    labels = layout.row_labels
    reading = Reading(
        form="a matrix" if is_binary else f"a {kind} matrix",
        key="format: matrix",
        fit=fit,
        labels=labels,
        links=[
            Link(labels[row], labels[column], layout.body[row].line)
            for row, column in np.argwhere(off_diagonal).tolist()
        ],
        directions=OF_A_MATRIX,
        why_undirected="the matrix is not symmetric",
        lists_every_robot=True,
    )
    reading.unused += [] if is_binary else ["weights"]
    reading.unused += [] if is_binary and not diagonal.any() else ["the diagonal"]
    _account_for_the_rest(layout, reading)
    sizes = np.abs(off_diagonal[off_diagonal != 0])
    if len(sizes) and sizes.min() < _ROUNDING * sizes.max():
        reading.warnings.append(f"entries as small as {sizes.min():.0e} are links too; write 0")
    return reading


def _could_be_entries(layout: _Layout) -> bool:
    """Whether the labels, with the corner between them, might be a row and a column of numbers."""
    return all(map(cells.is_numeral, [layout.heading[0], *layout.row_labels]))


def _fit_of_damage(layout: _Layout, is_stated: bool) -> Fit:
    """How much it looks like a matrix if some cell is wrong."""
    entries = [cells.weight(row.cell(c)) for row in layout.body[:50] for c in layout.columns]
    if is_stated and entries.count(None) < len(entries) / 2:
        return Fit.STATED
    is_mostly_binary = sum(each in (0, 1) for each in entries) > 0.75 * len(entries)
    is_mostly_numbers = entries.count(None) <= len(layout.body) > 3
    is_likely = is_mostly_numbers or (is_mostly_binary and len(layout.body) > 2)
    return Fit.CLOSE if is_likely else Fit.LOOSE


def _entries(layout: _Layout, fit: Fit) -> Floats:
    """With the columns in the rows' order. Whatever stands on the diagonal will do."""
    by_label = dict(zip(layout.column_labels, layout.columns, strict=True))
    columns, rows = [by_label[label] for label in layout.row_labels], []
    last = max(columns)
    for own, row in zip(columns, layout.body, strict=True):
        if len(row.cells) <= last - (own == last):
            problem = (
                f"has {len(row.cells)} cells, and {last + 1} are needed; fill each with 0 or 1"
            )
            raise MisfitError(fit, row.line, problem)
        found = [0.0 if (c := row.cell(at)) in _BLANKS else cells.weight(c) for at in columns]
        for column in (at for at, each in zip(columns, found, strict=True) if each is None):
            if column != own:
                problem = f"found {row.cell(column)[:40]!r} in the matrix; write 0 for no link"
                raise MisfitError(fit, row.line, problem)
        rows.append(np.array(found, dtype=float))
    return np.array(rows)


def _kind(entries: Floats, line: int, is_stated: bool) -> str:
    diagonal = entries.diagonal()
    others = entries - np.diag(diagonal)
    if (others < 0).any():
        if (others > 0).any() or (diagonal < 0).any() or not diagonal.any():
            raise MisfitError(
                Fit.STATED if is_stated else Fit.CLOSE if len(entries) > 3 else Fit.LOOSE,
                line,
                "the matrix has negative entries, but is not a Laplacian; "
                "write 0 for no link, and a number above 0 for a link",
            )
        return "Laplacian"
    for name, total in (("Laplacian", 0), ("stochastic", 1)):
        if any(np.allclose(entries.sum(axis), total, atol=0.02) for axis in (0, 1)):
            return name
    return "weighted"


def _require_certain_blanks(layout: _Layout, table: Table, diagonal: Floats, fit: Fit) -> None:
    """Without labels, a row or a column that is wholly blank cannot be told from padding."""
    blanks = sum(not row.cell(column) for row in layout.body for column in layout.columns)
    only_diagonal = blanks == len(diagonal) and not any(
        row.cell(column) for row, column in zip(layout.body, layout.columns, strict=True)
    )
    is_unlabelled = layout.columns[0] == 0
    if is_unlabelled and blanks and not only_diagonal and table.lost_rows_and_columns:
        problem = "an empty row and an empty column may each be a robot's; fill the blanks with 0"
        raise MisfitError(max(fit, Fit.CLOSE), layout.body[0].line, problem)


def _account_for_the_rest(layout: _Layout, reading: Reading) -> None:
    heading = Row(0, layout.heading)
    reading.unused += map(shown, layout.above[: -1 if layout.heading else None])
    if layout.warning:
        pairs = zip(map(heading.cell, layout.columns), layout.row_labels, strict=True)
        if any(name != label and name in layout.row_labels for name, label in pairs):
            problem = f"{layout.warning}; give each robot one row and one column, named alike"
            raise MisfitError(Fit.STATED, layout.above[-1].line, problem)
        reading.warnings.append(f"{layout.warning}, so the columns were taken in the rows' order")
    for column in sorted(set(range(width_of([heading, *layout.body]))) - set(layout.columns)):
        found, name = column_of(layout.body, column), heading.cell(column) or str(column + 1)
        if list(map(cells.label, found)) == layout.row_labels:
            continue
        is_index = column < layout.columns[0] and cells.counts_up(found)
        if len(set(found) & set(layout.row_labels)) > len(found) / 2 and _is_notes(found):
            problem = f"the column {name} names robots; label each row once, as its column is"
            raise MisfitError(reading.fit, layout.body[0].line, problem)
        if any(found) and not _is_notes(found) and canonical(name) not in _TOTALS and not is_index:
            problem = f"the column {name} has no row; give it one, or remove it"
            raise MisfitError(reading.fit, layout.body[0].line, problem)
        reading.unused.append(f"the column {name}")
