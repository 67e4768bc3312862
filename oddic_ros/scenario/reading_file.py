"""A user's own readings, from a CSV file. docs/tracking.md shows the layouts.

The headings say what each column is. A column that they do not explain is an error.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timezone
from typing import NamedTuple, NoReturn

from oddic_ros.errors import BadInputError, listing, place
from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.reading import MisfitError
from oddic_ros.graphs.files.table import Row, column_of, data_lines, read_table
from oddic_ros.graphs.names import unknown
from oddic_ros.scenario.signals import LAST_ROUND, Table
from oddic_ros.settings import MAX_MAGNITUDE, Vector

MOST_VALUES = 500_000
_TIME = re.compile(r"_*(?:time|timestamp|stamp|seconds|date_?time)\W*_?(s|ms|us|ns|)\W*")
_SECONDS = {"": 1.0, "s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_AXES = ("x", "y", "z", "roll", "pitch", "yaw", "theta", "heading")
_NO_READING = ("", "-", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# In rounds. A time in seconds since 1970 is only exact to a fraction of a microsecond.
_ROUNDING = 1e-3
# In seconds since 1970, the year 5138.
_LATEST_TIME = 1e11
_EVERYONE = ""


class _Sample(NamedTuple):
    when: float
    line: int
    # Empty if the sensor gave nothing, or nothing sound.
    value: Vector


class ReadingFile:
    def __init__(
        self, text: str, origin: str, robots: Sequence[str], dimension: int | None
    ) -> None:
        """`dimension` is that of the scenario's `initial`, if it has one."""
        self._origin, self._robots = origin, dict.fromkeys(robots)
        self._read_rows(text)
        words = [heading.lower() for heading in self._heading.cells]
        # Further along, a T is more likely a temperature.
        times = [_TIME.fullmatch("time" if (n, w) == (0, "t") else w) for n, w in enumerate(words)]
        self._time = next((n for n, match in enumerate(times) if match), None)
        self._unit = next((_SECONDS[match[1]] for match in times if match), 1.0)
        self._round = words.index("round") if "round" in words else None
        self._robot = next((n for n, word in enumerate(words) if word in ("robot", "name")), None)
        is_index = not words[0] and cells.counts_up(column_of(self._rows, 0))
        explained = {self._time, self._round, self._robot, 0 if is_index else None}
        self._columns = self._by_robot(
            [n for n in range(len(words)) if n not in explained], dimension
        )
        self.dimension = len(next(iter(self._columns.values())))
        if dimension not in (None, self.dimension):
            self._fail(
                self._heading,
                f"a reading has {self.dimension} column(s), but initial has {dimension} "
                "coordinate(s); make them agree, or remove initial",
            )

    def tables(self, period: float, timeout: float) -> tuple[Table | None, Mapping[str, Table]]:
        """One signal for all to measure, or else one for each robot."""
        samples = defaultdict(list)
        for name, sample in self._samples():
            samples[name].append(sample)
        if not any(each.value for some in samples.values() for each in some):
            self._fail(self._heading, "no reading follows the headings")
        is_log = self._round is None and self._time is not None
        if is_log and not period:
            self._fail(self._heading, "times need timed rounds; set a period, or number the rounds")
        began = min(each.when for some in samples.values() for each in some)
        changes = {
            name: _as_live(some, began, period, timeout) if is_log else self._by_round(some)
            for name, some in samples.items()
        }
        if (count := sum(map(len, changes.values())) * self.dimension) > MOST_VALUES:
            self._fail(None, f"{count:,} values are more than the limit of {MOST_VALUES:,}")
        if max(max(each, default=0) for each in changes.values()) > LAST_ROUND:
            self._fail(None, f"it goes on beyond the limit of {LAST_ROUND:,} rounds")

        def table(name: str) -> Table:
            found = changes.get(name, {})
            return Table(
                dimension=self.dimension, rounds=tuple(found), values=tuple(found.values())
            )

        if _EVERYONE in changes:
            return table(_EVERYONE), {}
        return None, {name: table(name) for name in self._robots}

    def _read_rows(self, text: str) -> None:
        """The headings are the row above the first number. Any above that are a title."""
        if not (lines := data_lines(text)):
            self._fail(None, "is empty; list readings under the headings `round,r1,r2`")
        try:
            table = read_table(text, lines)
        except MisfitError as error:
            raise BadInputError(f"{self._origin}: is not a table; save it as CSV") from error
        rows = table.rows
        has_number = (any(cells.number(cell) is not None for cell in row.cells) for row in rows)
        first = next((index for index, found in enumerate(has_number) if found), len(rows))
        # A sensor may begin with a few NaN.
        while first and any(cell.lower() in _NO_READING[1:] for cell in rows[first - 1].cells):
            first -= 1
        self._rows, self._delimiter = rows[first:], table.delimiter
        if first or table.comment:
            self._heading = rows[first - 1] if first else table.comment or rows[0]
        elif len(rows[0].cells) == 1:
            self._heading = Row(0, ["value"])
        else:
            self._fail(rows[0], "no headings say what the columns are; add some, as `round,r1,r2`")

    def _by_robot(self, columns: list[int], dimension: int | None) -> dict[str, list[int]]:
        """The columns of each robot's coordinates, or of everyone's."""
        headings, by_lower_case = self._heading.cells, {name.lower(): name for name in self._robots}
        owners = {
            n: _owner(headings[n], {**by_lower_case, **{r: r for r in self._robots}})
            for n in columns
        }
        if not columns:
            self._fail(self._heading, "no column is left for the readings; add one")
        if self._robot is not None or not any(owners.values()):
            is_explained = len(columns) in (1, dimension)
            if not is_explained and not all(_axis(headings[n]) for n in columns):
                self._fail(
                    self._heading,
                    f"{listing(repr(headings[n][:40]) for n in columns)} are neither robots nor "
                    f"coordinates; head each with a robot ({listing(self._robots, 4)}), or x0, x1",
                )
            return {_EVERYONE: self._in_order({n: headings[n] for n in columns})}
        found: dict[str, dict[int, str]] = defaultdict(dict)
        for column, owner in owners.items():
            if owner is None:
                self._fail(self._heading, unknown(headings[column], self._robots, "robot"))
            found[owner[0]][column] = owner[1]
        if len({len(each) for each in found.values()}) > 1:
            self._fail(self._heading, "the robots have different numbers of columns; even them up")
        return {name: self._in_order(labels) for name, labels in found.items()}

    def _in_order(self, labels: Mapping[int, str]) -> list[int]:
        if len(set(labels.values())) < len(labels):
            self._fail(self._heading, "a heading is repeated; name each coordinate, as `r1.x`")
        ranks = {column: _axis(label) for column, label in labels.items()}
        return sorted(ranks, key=ranks.__getitem__) if all(ranks.values()) else list(labels)

    def _samples(self) -> Iterator[tuple[str, _Sample]]:
        rows_so_far: dict[str, int] = defaultdict(int)
        for row in self._rows:
            if row.cells == self._heading.cells:
                continue
            if any(row.cells[len(self._heading.cells) :]):
                self._fail(row, "has more cells than there are headings; check its delimiters")
            for owner, columns in self._columns.items():
                name = owner if self._robot is None else row.cell(self._robot)
                if self._robot is not None and name not in self._robots:
                    self._fail(row, unknown(name, self._robots, "robot"))
                value = tuple(self._number(row, column) for column in columns)
                is_sound = all(abs(each) <= MAX_MAGNITUDE for each in value)
                when = self._when(row, rows_so_far[name])
                rows_so_far[name] += 1
                yield name, _Sample(when, row.line, value if is_sound else ())

    def _when(self, row: Row, place_in_file: int) -> float:
        if self._round is not None:
            number = self._number(row, self._round)
            if not (number >= 0 and number.is_integer()):
                self._fail(row, "the round must be a whole number from 0 up")
            return number
        if self._time is None:
            return place_in_file
        if re.match(r"\d{4}-\d\d-\d\d.\d", text := row.cell(self._time)):
            with suppress(ValueError):
                moment = datetime.fromisoformat(text.replace("Z", "+00:00"))
                return moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()
        if not abs(seconds := self._number(row, self._time) * self._unit) <= MAX_MAGNITUDE:
            self._fail(row, "has no time; give one in seconds")
        if seconds > _LATEST_TIME:
            self._fail(
                row, "this time is not in seconds; head its column `time (ms)` or `time (ns)`"
            )
        return seconds

    def _number(self, row: Row, column: int) -> float:
        if (text := row.cell(column)).lower() in _NO_READING:
            return math.nan
        found = f"found {text[:40]!r} under {self._heading.cell(column)[:40]!r}"
        if self._delimiter != ";" and _MAY_BE_THOUSANDS.fullmatch(text):
            self._fail(
                row, f"{found}, whose comma may mark decimals or thousands; use a point or none"
            )
        try:
            return float(text.replace(",", "."))
        except ValueError:
            self._fail(row, f"{found}; write a plain number")

    def _by_round(self, samples: Sequence[_Sample]) -> dict[int, Vector]:
        found: dict[int, Vector] = {}
        for when, line, value in sorted(samples):
            if found.setdefault(int(when), value) != value:
                self._fail(Row(line, []), f"is a second reading for round {when:.0f}; keep one")
        return found

    def _fail(self, row: Row | None, problem: str) -> NoReturn:
        raise BadInputError(f"{place(self._origin, row.line if row else 0)}: {problem}")


def _as_live(
    samples: Sequence[_Sample], began: float, period: float, timeout: float
) -> dict[int, Vector]:
    """What a robot's rounds would take of these messages: the latest, until it is stale."""
    found: dict[int, Vector] = {}
    stale_from = None
    for when, _, value in sorted(each for each in samples if each.value):
        taken_in = math.ceil((when - began) / period - _ROUNDING)
        if stale_from is not None and stale_from < taken_in:
            found[stale_from] = ()
        found[taken_in] = value
        stale_from = math.ceil((when - began + timeout) / period - _ROUNDING)
    return found if stale_from is None else {**found, stale_from: ()}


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
