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
from oddic_ros.settings import MAX_MAGNITUDE
from oddic_ros.tabular import dates, headings, numbers, table
from oddic_ros.tabular.numbers import CellError
from oddic_ros.tabular.table import Row, TableError

_ROWS_TO_JUDGE_BY = 300
_CELLS_AT_ONCE = 100_000
_SAMPLE = 100
# Not in `Sensor # 1`, `RH % avg` or `45 % ,`.
_TRAILING_COMMENT = re.compile(
    r"\s+(?:#|//)\s+(?!\d+(?:[,;\t]|$)).*|(?<=\d)\s+%(?!.*%)\s+[^\s\d,;].*"
)
_BRACKETED = re.compile(r"\s*[\[(][^\[\]()]*[\])]\s*$")


class Column:
    def __init__(self, number: int, heading: str) -> None:
        self.number, self.heading = number, heading
        # What to call it in a message or a key. No other column has the same.
        self.name = heading
        self.is_first = False
        # Some of its cells that are not missing.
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
        self._by_name = {each.name: each for each in self.columns}

    def find(self, name: str) -> Column | None:
        """By its heading, with or without its unit, or by its number."""
        if name in self._by_name:
            return self._by_name[name]
        for spelling in (_loosely, lambda each: _loosely(without_unit(each))):
            found = [each for each in self.columns if spelling(each.name) == _loosely(name)]
            if len(found) == 1:
                return found[0]
        number = _loosely(name).removeprefix("column ")
        return next((each for each in self.columns if str(each.number) == number), None)

    def numbers(self, column: Column, *, skip_words: bool = False) -> Floats:
        """NaN for a cell that is missing, infinite or beyond any use."""
        cells = column.cells()
        if column.unit:
            cells = [cell.removesuffix(column.unit).strip() for cell in cells]
        if skip_words:
            cells = [cell if numbers.starts_a_number(cell) else "" for cell in cells]
        with self.locating(column, cells):
            mark = self._decimal or numbers.decimal_mark(cells, comma_is_usual=self._uses_commas)
            found = numbers.read_numbers(cells, mark)
        return np.where(np.abs(found) <= MAX_MAGNITUDE, found, np.nan)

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
        self._delimiter = ";" if self._is_one_column(first) else table.delimiter_of(first)
        is_whole = 0 < len(first) < _ROWS_TO_JUDGE_BY
        if is_whole and "]" in first[-1][1][-3:] and (rows := table.array_rows(first)):
            return iter(rows)
        return table.split_rows(chain(first, lines), self._delimiter)

    def _is_one_column(self, lines: Sequence[table.Line]) -> bool:
        """Numbers with decimal commas under one heading, unless they may be times and values."""
        found = [re.fullmatch(r"(-?\d+)(,\d+)?", line) for _, line in lines[1:]]
        wholes = [int(each[1][:18]) for each in found if each]
        is_headed = bool(wholes) and "," not in lines[0][1] and all(found)
        return is_headed and (self._decimal == "," or any(a >= b for a, b in pairwise(wholes)))

    def _read_headings(self, text: str, records: Sequence[Row]) -> list[str]:
        if self._delimiter is None:
            self._above = [_with_units_joined(row) for row in self._above]
        width = _usual_width(records)
        if records and _usual_width(self._above[-1:]) < width:
            comment = table.comment_above(text, records[0].line, self._delimiter)
            if comment and len(comment.cells) >= width:
                self._above.append(comment)
        # A word alone above the first of several columns is a title.
        if width > 1 and not any(any(row.cells[1:]) for row in self._above):
            names, titles = list[str](), self._above[:]
        else:
            names, titles = headings.read_headings(self._above, records)
        self.skipped += titles
        self.heading_lines += [row.line for row in self._above[len(titles) :]]
        while names and not names[-1]:
            names.pop()
        if self._delimiter is None and 0 < len(names) < width:
            return _with_missing_headings(names, records, width)
        return names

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
        if headings.is_total(row):
            return True
        is_blank_record = not lead and len(row.cells) > self._lead
        has_data = any(map(headings.is_datum, row.cells))
        return len(self._columns) != 1 and not is_blank_record and not has_data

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
