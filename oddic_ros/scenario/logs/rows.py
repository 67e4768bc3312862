"""The samples in the chosen series, and what their times show to be wrong."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.scenario.logs.clock import Clock
from oddic_ros.scenario.logs.keys import DECIMAL_MARKS, NONE, Choice, Keys, QuestionError, key
from oddic_ros.scenario.logs.samples import Samples
from oddic_ros.scenario.logs.series import Labels, Series
from oddic_ros.tabular.numbers import MarkError
from oddic_ros.tabular.sheet import Column, Sheet
from oddic_ros.tabular.table import TableError


def require_even_rows(sheet: Sheet) -> None:
    """If rounds are counted by rows, then an empty row that was skipped shifts all the rest."""
    first = sheet.lines[0]
    heading = [line for line in sheet.heading_lines if line < first][-1:]
    lines = np.sort([*heading, *sheet.lines, *(n for n in sheet.heading_lines if n > first)])
    strides = np.diff(lines)
    if len(late := lines[1:][strides > strides.min(initial=lines[-1])]):
        problem = "follows a row with no number; write nan there, or add a `round` column"
        raise TableError(late[0], problem)


class Rows:
    def __init__(
        self, sheet: Sheet, keys: Keys, choice: Choice, labelling: Sequence[Column]
    ) -> None:
        """`choice` is what `columns` says, or would say of the series that are read."""
        self._sheet, self._keys, self._choice, self._labelling = sheet, keys, choice, labelling
        self._numbers: dict[Column, Floats] = {}
        # The first of each kind.
        self.warnings: dict[str, str] = {}

    def samples(self, series: Series, clock: Clock) -> Samples:
        if series.column not in self._numbers:
            self._numbers[series.column] = self._read_numbers(series.column)
        rows, numbers = series.rows, self._numbers[series.column]
        is_timed = ~np.isnan(clock.times[rows])
        if len(untimed := rows[~is_timed & ~np.isnan(numbers[rows])]):
            line = self._sheet.lines[untimed[0]]
            if not self._keys.time:
                raise TableError(line, "has no time; give it one, or name `time` to skip such rows")
            self.warnings.setdefault("time", f"line {line} has no time; such rows are not used")
        rows = rows[is_timed]
        if clock.is_rounds:
            self._check_rounds(rows, clock.times)
            self._check_clashes(rows, clock, numbers)
        else:
            self._check_order(filled := rows[~np.isnan(numbers[rows])], clock.times)
            self._check_clashes(filled, clock, numbers)
        return Samples(clock.times[rows], numbers[rows, np.newaxis])

    def _read_numbers(self, column: Column) -> Floats:
        try:
            return self._sheet.numbers(column)
        except TableError as error:
            if isinstance(error.__cause__, MarkError):
                answers = map(self._choice.as_key, DECIMAL_MARKS)
                raise QuestionError(str(error), answers, error.line) from error
            numbers = self._sheet.numbers(column, skip_words=True)
            if not self._keys.columns.every_name:
                doubt = f"{error}. Correct it, or take such words for no reading"
                raise QuestionError(doubt, [self._choice.as_key()], error.line) from error
            doubt = f"line {error.line}: {error}; such words count as no reading"
            self.warnings.setdefault("words", doubt)
            return numbers

    def _check_rounds(self, rows: Integers, rounds: Floats) -> None:
        if len(odd := rows[(rounds[rows] < 0) | (rounds[rows] % 1 > 0)]):
            raise TableError(
                self._sheet.lines[odd[0]], "the round must be a whole number from 0 up"
            )

    def _check_order(self, rows: Integers, times: Floats) -> None:
        steps = np.diff(times[rows])
        falls = rows[1:][steps < -steps.max(initial=0)]
        if 0 < 2 * len(falls) < (steps > 0).sum():
            self.warnings.setdefault(
                "order",
                f"the time goes back on line {self._sheet.lines[falls[0]]}, as if the logger had "
                "restarted; the rows are used in order of time",
            )

    def _check_clashes(self, rows: Integers, clock: Clock, numbers: Floats) -> None:
        """Two readings at one time come from a coarse clock, or show that a label was missed."""
        rows = rows[np.argsort(clock.times[rows], kind="stable")]
        values = np.nan_to_num(numbers[rows], nan=np.inf)
        clashes = (np.diff(clock.times[rows]) == 0) & (values[:-1] != values[1:])
        if not len(later := rows[1:][clashes]):
            return
        line = self._sheet.lines[later[0]]
        if self._labelling or not self._keys.robot:
            self._ask_about_labels(rows[:-1][clashes], later)
        if clock.is_rounds:
            number = clock.times[later[0]]
            raise TableError(line, f"is a second reading for round {number:.0f}; keep one")
        doubt = f"line {line} is a second reading at one time; the last of each time is used"
        self.warnings.setdefault("clashes", doubt)

    def _ask_about_labels(self, earlier: Integers, later: Integers) -> None:
        count = len(self._sheet.lines)
        for column in self._sheet.columns:
            if column in self._numbers or (column.holds_numbers and not column.holds_whole_numbers):
                continue
            codes, names = Labels.of([column], count)
            if 2 * len(names) <= count and (codes[earlier] != codes[later]).all():
                answers = [key("robot", [each.name for each in (*self._labelling, column)])]
                answers += [] if self._labelling else [key("robot", [NONE])]
                doubt = f"is a second reading at one time, and {column.name} tells the two apart"
                raise QuestionError(doubt, answers, self._sheet.lines[later[0]])
