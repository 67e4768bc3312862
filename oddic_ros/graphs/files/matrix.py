"""A matrix: adjacency, weighted, stochastic or Laplacian, with or without labels."""

from collections.abc import Iterator, Sequence

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.matrix_layout import BLANKS, Layout, find_layouts, holds_notes
from oddic_ros.graphs.files.reading import OF_A_MATRIX, Fit, GraphFile, Link, MisfitError, Reading
from oddic_ros.tabular.table import MOST_ROWS_ABOVE, Row, Table, column_of, shown, width_of
from oddic_ros.text import canonical

_TOTALS = {"total", "totals", "sum", "all", "degree", "in_degree", "out_degree"}
_ROUNDING = 1e-12


def matrix_readings(table: Table, how: GraphFile) -> Iterator[Reading | MisfitError]:
    rows, width = table.rows, width_of(table.rows)
    if len(rows) > width + MOST_ROWS_ABOVE:
        yield _not_square(rows, how)
        return
    totals = rows[-1:] if canonical(rows[-1].cells[0]) in _TOTALS else []
    layouts = list(
        find_layouts(rows[: len(rows) - len(totals)], how, is_spaced=not table.delimiter)
    )
    found = [_attempt(layout, table) for layout in layouts]
    has_rivals = sum(isinstance(each, Reading) for each in found) > 1
    for layout, each in zip(layouts, found, strict=True):
        if isinstance(each, Reading):
            each.unused += map(shown, totals)
            each.key = f"header: {str(bool(layout.heading)).lower()}" if has_rivals else each.key
    yield from found or [_not_square(rows, how)]


def _attempt(layout: Layout, table: Table) -> Reading | MisfitError:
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
    filled = [cells.weight(cell) is not None for cell in row if cell not in BLANKS]
    return sum(filled) > len(filled) / 2 if len(filled) != 2 else any(filled) or not filled


def _read(layout: Layout, table: Table) -> Reading:
    is_stated = layout.is_labelled_twice and not _could_be_entries(layout)
    entries = _entries(layout, _fit_of_damage(layout, is_stated))
    diagonal = np.nan_to_num(entries.diagonal())
    np.fill_diagonal(entries, diagonal)
    kind = _kind(entries, layout.body[0].line, is_stated)
    off_diagonal = entries - np.diag(diagonal)
    is_binary = bool(np.isin(entries, (0, 1)).all())
    has_pattern = is_binary or not diagonal.any() or kind != "weighted"
    fit = _fit(layout, is_stated=is_stated, has_pattern=has_pattern, is_binary=is_binary)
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


def _fit(layout: Layout, *, is_stated: bool, has_pattern: bool, is_binary: bool) -> Fit:
    is_numbered, is_pair = all(map(cells.is_numeral, layout.row_labels)), len(layout.body) == 2
    # Two columns of whole numbers are far more likely to be links.
    has_pattern &= is_binary or not (is_pair and is_numbered)
    if is_stated:
        # pandas numbers the rows and columns of an edge list too.
        return Fit.STATED if has_pattern or not is_numbered else Fit.CLOSE
    if layout.is_labelled_twice and is_binary and not is_pair:
        return Fit.STATED
    return Fit.CLOSE if has_pattern else Fit.LOOSE


def _could_be_entries(layout: Layout) -> bool:
    """Whether the labels, with the corner between them, might be a row and a column of numbers."""
    return all(map(cells.is_numeral, [layout.heading[0], *layout.row_labels]))


def _fit_of_damage(layout: Layout, is_stated: bool) -> Fit:
    """How much it looks like a matrix if some cell is wrong."""
    entries = [cells.weight(row.cell(c)) for row in layout.body[:50] for c in layout.columns]
    if is_stated and entries.count(None) < len(entries) / 2:
        return Fit.STATED
    is_mostly_binary = sum(each in (0, 1) for each in entries) > 0.75 * len(entries)
    is_mostly_numbers = entries.count(None) <= len(layout.body) > 3
    is_likely = is_mostly_numbers or (is_mostly_binary and len(layout.body) > 2)
    return Fit.CLOSE if is_likely else Fit.LOOSE


def _entries(layout: Layout, fit: Fit) -> Floats:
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
        found = [0.0 if (c := row.cell(at)) in BLANKS else cells.weight(c) for at in columns]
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


def _require_certain_blanks(layout: Layout, table: Table, diagonal: Floats, fit: Fit) -> None:
    """Without labels, a row or a column that is wholly blank cannot be told from padding."""
    blanks = sum(not row.cell(column) for row in layout.body for column in layout.columns)
    only_diagonal = blanks == len(diagonal) and not any(
        row.cell(column) for row, column in zip(layout.body, layout.columns, strict=True)
    )
    is_unlabelled = layout.columns[0] == 0
    if is_unlabelled and blanks and not only_diagonal and table.lost_rows_and_columns:
        problem = "an empty row and an empty column may each be a robot's; fill the blanks with 0"
        raise MisfitError(max(fit, Fit.CLOSE), layout.body[0].line, problem)


def _account_for_the_rest(layout: Layout, reading: Reading) -> None:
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
        if len(set(found) & set(layout.row_labels)) > len(found) / 2 and holds_notes(found):
            problem = f"the column {name} names robots; label each row once, as its column is"
            raise MisfitError(reading.fit, layout.body[0].line, problem)
        if (
            any(found)
            and not holds_notes(found)
            and canonical(name) not in _TOTALS
            and not is_index
        ):
            problem = f"the column {name} has no row; give it one, or remove it"
            raise MisfitError(reading.fit, layout.body[0].line, problem)
        reading.unused.append(f"the column {name}")
