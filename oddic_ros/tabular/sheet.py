"""A table of records, such as a log, column by column.

A column keeps its cells as a few long strings, so a sheet takes about as much memory as its file.
"""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice, pairwise, zip_longest

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.tabular import dates, headings, numbers, table
from oddic_ros.tabular.numbers import CellError
from oddic_ros.tabular.table import Row, TableError

_ROWS_TO_JUDGE_BY = 300
_CELLS_AT_ONCE = 100_000
_SAMPLE = 100
# Not in `RH % avg` or `Sensor # 1`, nor in `45 % ,`.
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+(?:#|%(?!.*%)|//)\s+[^\s\d,;].*")
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|mean|average|avg|median|min|max|std|count)\w*\W*")
_BRACKETED = re.compile(r"\s*[\[(][^\[\]()]*[\])]\s*$")


class Column:
    def __init__(self, number: int, heading: str) -> None:
        self.number, self.heading = number, heading
        # What to call it in a message or a key. No other column has the same.
        self.name = heading
        self.is_first = False
        # Some cells that are not missing, from all along it.
        self.sample: list[str] = []
        self._pieces: list[str] = []

    def extend(self, cells: Sequence[str]) -> None:
        self._pieces.append("\n".join(cells))
        if len(self.sample) < 10 * _SAMPLE:
            self.sample += islice((c for c in cells if c and not numbers.is_missing(c)), _SAMPLE)

    def cells(self) -> list[str]:
        return [cell for piece in self._pieces for cell in piece.split("\n")]

    @cached_property
    def holds_moments(self) -> bool:
        return self._mostly(map(dates.is_moment, self.sample))

    @cached_property
    def holds_numbers(self) -> bool:
        return self._mostly(map(numbers.is_number, self.sample)) and not self.holds_moments

    @cached_property
    def holds_whole_numbers(self) -> bool:
        return self.holds_numbers and all(re.fullmatch(r"\d+([.,]0*)?", c) for c in self.sample)

    @cached_property
    def unit(self) -> str:
        """If it is written after each number."""
        return numbers.unit_of(self.sample)

    def _mostly(self, answers: Iterable[bool]) -> bool:
        return 2 * sum(answers) >= max(len(self.sample), 1)


class Sheet:
    def __init__(self, text: str, decimal: str = "") -> None:
        """`decimal` is the mark, if the user has said which it is."""
        self._decimal = decimal
        self.skipped: list[Row] = []
        # The lines of the records, and those of the headings wherever they stand.
        self.lines, self.heading_lines = array("q"), list[int]()
        rows = self._rows(text)
        first_rows = list(islice(rows, _ROWS_TO_JUDGE_BY))
        self._lead = headings.leading_column(first_rows)
        first = headings.first_record(first_rows, self._lead)
        self._above, records = first_rows[:first], first_rows[first:]
        names = self._read_headings(text, records)
        self._width = len(names)
        self._columns = [Column(number, name) for number, name in enumerate(names, 1)]
        self._fill(self._records(chain(records, rows)))
        self.columns = [each for each in self._columns if each.heading or each.sample]
        self.has_headings = any(names)
        counts = Counter(names)
        for each in self.columns:
            each.is_first = each is self.columns[0]
            if not each.heading or counts[each.heading] > 1:
                each.name = f"column {each.number}"

    def find(self, name: str) -> Column | None:
        """By its heading, with or without its unit, or by its number."""
        for spelling in (str, _loosely, lambda each: _loosely(without_unit(each))):
            found = [each for each in self.columns if spelling(each.name) in (name, _loosely(name))]
            if len(found) == 1:
                return found[0]
        number = _loosely(name).removeprefix("column ")
        return next((each for each in self.columns if str(each.number) == number), None)

    def numbers(self, column: Column, *, skip_words: bool = False) -> Floats:
        cells = column.cells()
        if column.unit:
            cells = [cell.removesuffix(column.unit).strip() for cell in cells]
        if skip_words:
            cells = [cell if numbers.starts_a_number(cell) else "" for cell in cells]
        with self.locating(column, cells):
            mark = self._decimal or numbers.decimal_mark(cells, comma_is_usual=self._uses_commas)
            return numbers.read_numbers(cells, mark)

    def rises(self, column: Column) -> bool:
        """As times do. A log that lists one robot after another goes back a few times."""
        try:
            steps = np.diff(self.numbers(column))
        except TableError:
            return False
        return bool((steps > 0).sum() > 2 * (steps < 0).sum()) and not np.isnan(steps).any()

    @contextmanager
    def locating(self, column: Column, cells: Sequence[str]) -> Iterator[None]:
        """Gives the line of a cell that is at fault."""
        try:
            yield
        except CellError as error:
            found = f"found {error.cell[:40]!r} under {column.name[:60]!r}, {error}"
            raise TableError(self.lines[cells.index(error.cell)], found) from error

    @cached_property
    def _uses_commas(self) -> bool:
        cells = chain.from_iterable(each.sample for each in self.columns)
        return self._delimiter == ";" or numbers.shows_decimal_comma(cells)

    def _rows(self, text: str) -> Iterator[Row]:
        lines = table.data_lines(text, _TRAILING_COMMENT)
        first = list(islice(lines, _ROWS_TO_JUDGE_BY))
        self._delimiter = table.delimiter_of(first)
        if first and first[0][1].lstrip()[:1] != "[" and "= [" not in first[0][1]:
            return table.split_rows(chain(first, lines), self._delimiter)
        first += lines
        is_array = first and first[-1][1].rstrip(" );").endswith("]")
        rows = table.array_rows(first) if is_array else None
        return iter(rows) if rows else table.split_rows(first, self._delimiter)

    def _read_headings(self, text: str, records: Sequence[Row]) -> list[str]:
        if self._delimiter is None:
            self._above = [_with_units_joined(row) for row in self._above]
        width = _usual_width(records)
        if records and _usual_width(self._above[-1:]) < width:
            comment = table.comment_above(text, records[0].line, self._delimiter)
            if comment and len(comment.cells) >= width:
                self._above.append(comment)
        if self._above and width > 1 and max(sum(map(bool, r.cells)) for r in self._above) == 1:
            names, titles = self._lone_heading(width)
        else:
            names, titles = headings.read_headings(self._above, records)
        self.skipped += titles
        self.heading_lines += [row.line for row in self._above[len(titles) :]]
        while names and not names[-1]:
            names.pop()
        if self._delimiter is None and 0 < len(names) < width:
            return _with_missing_headings(names, records, width)
        return names

    def _lone_heading(self, width: int) -> tuple[list[str], Sequence[Row]]:
        """One word above several columns is a title, unless it stands above the last of two."""
        last = self._above[-1]
        if width == 2 and (last.cell(1) or (self._delimiter == "," and len(last.cells) == 1)):
            return list(last.cells), self._above[:-1]
        return [], self._above

    def _records(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Without the headings of files that were joined, a logger's messages, or totals."""
        above = {tuple(row.cells) for row in self._above}
        for row in rows:
            is_plain = row.cell(self._lead)[:1].isdecimal() and row.cells[0][:1].isdecimal()
            if not is_plain and tuple(row.cells) in above:
                self.heading_lines.append(row.line)
            elif not is_plain and self._is_remark(row):
                self.skipped.append(row)
            elif self._width and any(row.cells[self._width :]):
                problem = "has more cells than there are headings; check its delimiters"
                raise TableError(row.line, problem)
            else:
                yield row

    def _is_remark(self, row: Row) -> bool:
        lead = row.cell(self._lead)
        if numbers.starts_a_number(lead):
            return False
        if _SUMMARY.fullmatch(next(filter(None, row.cells))):
            return True
        return len(self._columns) != 1 and not any(map(headings.is_datum, row.cells))

    def _fill(self, records: Iterator[Row]) -> None:
        while rows := list(islice(records, _CELLS_AT_ONCE // max(len(self._columns), 10) + 1)):
            by_column = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
            for number in range(len(self._columns) + 1, len(by_column) + 1):
                self._columns.append(Column(number, ""))
                if self.lines:
                    self._columns[-1].extend([""] * len(self.lines))
            for column, cells in zip_longest(self._columns, by_column):
                column.extend(cells or [""] * len(rows))
            self.lines.extend(row.line for row in rows)


def without_unit(heading: str) -> str:
    return _BRACKETED.sub("", heading)


def _loosely(name: str) -> str:
    return " ".join(name.lower().replace("_", " ").split())


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(max(n for n, cell in enumerate(row.cells, 1) if cell) for row in rows)
    return max(widths, key=widths.__getitem__, default=0)


def _with_units_joined(row: Row) -> Row:
    """Where spaces divide the cells, `time (s)` is still one."""
    cells: list[str] = []
    for cell in row.cells:
        if cells and _BRACKETED.fullmatch(cell) and not _BRACKETED.search(cells[-1]):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return Row(row.line, cells)


def _with_missing_headings(names: list[str], records: Sequence[Row], width: int) -> list[str]:
    """R and pandas head no index. The space in `2026-03-04 10:00:00` divides it in two."""
    cells = records[0].cells
    days = [
        n for n, (a, b) in enumerate(pairwise(cells)) if dates.has_date(a) and dates.is_moment(b)
    ]
    is_index = [row.cells[0] for row in records[:2]] in (["0", "1"], ["1", "2"])
    names = [""] * (is_index and len(names) + len(days) < width) + names
    for column in days[: width - len(names)]:
        names.insert(column, "")
    return names
