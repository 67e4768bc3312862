"""What each column of a file of readings is. docs/tracking.md shows the layouts.

The headings must say. A column of numbers that they do not explain is an error.
"""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NoReturn

from oddic_ros.errors import BadInputError, listing, place
from oddic_ros.graphs.files import cells
from oddic_ros.graphs.names import unknown
from oddic_ros.tabular.table import Row, TableError, column_of, data_lines, read_table

EVERYONE = ""
_TIME = re.compile(r"_*(?:time|timestamp|stamp|seconds|date_?time)\W*_?(s|ms|us|ns|)\W*")
_SECONDS = {"": 1.0, "s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_AXES = ("x", "y", "z", "roll", "pitch", "yaw", "theta", "heading")
_NO_READING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf")
_STARTS_A_NUMBER = re.compile(r"[-+(]?[.,]?\d")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Sheet:
    def __init__(
        self, text: str, origin: str, robots: Sequence[str], dimension: int | None
    ) -> None:
        """`dimension` is that of the scenario's `initial`, if it has one."""
        self._origin, self.robots = origin, dict.fromkeys(robots)
        self._spellings = {**{name.lower(): name for name in robots}, **{n: n for n in robots}}
        self._read_rows(text)
        words = [heading.lower() for heading in self.heading.cells]
        # Further along, a T is more likely a temperature.
        times = [_TIME.fullmatch("time" if (n, w) == (0, "t") else w) for n, w in enumerate(words)]
        self.time_column = next((n for n, match in enumerate(times) if match), None)
        self.seconds_a_unit = next((_SECONDS[match[1]] for match in times if match), 1.0)
        self.round_column = words.index("round") if "round" in words else None
        content = [column_of(self.rows, n) for n in range(len(words))]
        names_robots = [
            word == "robot" or any(cell in self.robots for cell in column)
            for word, column in zip(words, content, strict=True)
        ]
        self.robot_column = names_robots.index(True) if any(names_robots) else None
        is_index = not words[0] and cells.counts_up(content[0])
        explained = {
            self.time_column,
            self.round_column,
            self.robot_column,
            0 if is_index else None,
        }
        columns = [n for n in range(len(words)) if n not in explained]
        self.columns = self._by_robot([n for n in columns if not self._is_remarks(n)], dimension)
        if self.round_column is None and self.time_column is None:
            self._require_even_rows()
        self.dimension = len(next(iter(self.columns.values())))
        if dimension not in (None, self.dimension):
            self.fail(
                self.heading,
                f"a reading has {self.dimension} column(s), but initial has {dimension} "
                "coordinate(s); make them agree, or remove initial",
            )

    def number(self, row: Row, column: int) -> float:
        if (text := row.cell(column)).lower() in _NO_READING:
            return math.nan
        found = f"found {text[:40]!r} under {self.heading.cell(column)[:40]!r}"
        if self._delimiter != ";" and _MAY_BE_THOUSANDS.fullmatch(text):
            self.fail(
                row, f"{found}, whose comma may mark decimals or thousands; use a point or none"
            )
        try:
            return float(text.replace(",", "."))
        except ValueError:
            self.fail(row, f"{found}; write a plain number")

    def fail(self, row: Row | None, problem: str) -> NoReturn:
        raise BadInputError(f"{place(self._origin, row.line if row else 0)}: {problem}")

    def _read_rows(self, text: str) -> None:
        """The headings are the row above the first number. Any above that are a title."""
        if not (lines := list(data_lines(text))):
            self.fail(None, "is empty; list readings under the headings `round,r1,r2`")
        try:
            table = read_table(text, lines)
        except TableError as error:
            raise BadInputError(f"{self._origin}: is not a table; save it as CSV") from error
        rows = table.rows
        is_data = (any(map(_STARTS_A_NUMBER.match, row.cells)) for row in rows)
        first = next((index for index, found in enumerate(is_data) if found), len(rows))
        # A sensor may begin with a few NaN.
        while first and any(cell.lower() in _NO_READING[1:] for cell in rows[first - 1].cells):
            first -= 1
        self.rows, self._delimiter = rows[first:], table.delimiter
        if first > 1 and len(rows[first - 1].cells) == 1:
            self.fail(rows[1], "is not a number; keep one heading above a single column")
        if first or table.comment:
            self.heading = rows[first - 1] if first else table.comment or rows[0]
        elif len(rows[0].cells) == 1:
            self.heading = Row(0, ["value"])
        else:
            self.fail(rows[0], "no headings say what the columns are; add some, as `round,r1,r2`")

    def _is_remarks(self, column: int) -> bool:
        heading = self.heading.cells[column]
        is_wanted = _axis(heading) or _owner(heading, self._spellings)
        has_number = any(map(_STARTS_A_NUMBER.match, column_of(self.rows, column)))
        return bool(self.rows) and not is_wanted and not has_number

    def _require_even_rows(self) -> None:
        """Rounds are then counted by rows, and a row that was skipped would shift all the rest."""
        rows = [self.heading, *self.rows] if self.heading.line else self.rows
        strides = [below.line - above.line for above, below in pairwise(rows)]
        usual = min(strides, default=1)
        for row, stride in zip(rows[1:], strides, strict=True):
            if stride > usual:
                self.fail(
                    row, "follows a row with no number; write nan there, or add a `round` column"
                )

    def _by_robot(self, columns: list[int], dimension: int | None) -> dict[str, list[int]]:
        """The columns of each robot's coordinates, or of everyone's."""
        headings = self.heading.cells
        owners = {n: _owner(headings[n], self._spellings) for n in columns}
        if not columns:
            self.fail(self.heading, "no column is left for the readings; add one")
        if self.robot_column is not None or not any(owners.values()):
            is_explained = len(columns) in (1, dimension)
            if not is_explained and not all(_axis(headings[n]) for n in columns):
                self.fail(
                    self.heading,
                    f"{listing(repr(headings[n][:40]) for n in columns)} are neither robots nor "
                    f"coordinates; head each with a robot ({listing(self.robots, 4)}), or x0, x1",
                )
            return {EVERYONE: self._in_order({n: headings[n] for n in columns})}
        found: dict[str, dict[int, str]] = defaultdict(dict)
        for column, owner in owners.items():
            if owner is None:
                self.fail(self.heading, unknown(headings[column], self.robots, "robot"))
            found[owner[0]][column] = owner[1]
        if len({len(each) for each in found.values()}) > 1:
            self.fail(self.heading, "the robots have different numbers of columns; even them up")
        return {name: self._in_order(labels) for name, labels in found.items()}

    def _in_order(self, labels: Mapping[int, str]) -> list[int]:
        if len(set(labels.values())) < len(labels):
            self.fail(self.heading, "a heading is repeated; name each coordinate, as `r1.x`")
        ranks = {column: _axis(label) for column, label in labels.items()}
        return sorted(ranks, key=ranks.__getitem__) if all(ranks.values()) else list(labels)


def _owner(heading: str, robots: Mapping[str, str]) -> tuple[str, str] | None:
    """The robot in a heading such as `r1`, `r1_x` or `/lab/r1/reading/data[0]`, and the rest."""
    for start in (0, *(slash.end() for slash in re.finditer("/", heading))):
        for word in reversed(list(re.finditer("[A-Za-z0-9]+", heading[start : start + 300]))):
            name, rest = heading[start : start + word.end()], heading[start + word.end() :]
            if robot := robots.get(name) or robots.get(name.lower()):
                return robot, rest
    return None


def _axis(label: str) -> int:
    """A coordinate's place in the order, or 0 if its label does not give one."""
    word = re.sub(r"\(.*\)", "", label).strip(" ._/").lower()
    if numbered := re.fullmatch(r"(?:x|(?:reading/)?data[.\[]|)(\d{1,4})\]?", word):
        return 1 + int(numbered[1])
    return 10**4 + _AXES.index(word) + 1 if word in _AXES else 0
