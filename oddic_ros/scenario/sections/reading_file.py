"""A user's own readings, from the rows of a file to what each round takes."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timezone
from typing import NamedTuple

from oddic_ros.graphs.names import unknown
from oddic_ros.scenario.sections.reading_sheet import EVERYONE, Sheet
from oddic_ros.scenario.signals import Table
from oddic_ros.settings import LAST_ROUND, MAX_MAGNITUDE, Vector
from oddic_ros.tabular.table import Row

MOST_VALUES = 500_000
# In rounds. A time in seconds since 1970 is only exact to a fraction of a microsecond.
_ROUNDING = 1e-3
# In seconds since 1970, the year 5138.
_LATEST_TIME = 1e11


class _Sample(NamedTuple):
    when: float
    line: int
    # Empty if the sensor gave nothing, or nothing sound.
    value: Vector


def tables_of(
    sheet: Sheet, period: float, timeout: float
) -> tuple[Table | None, Mapping[str, Table]]:
    """One signal for all to measure, or else one for each robot."""
    samples = defaultdict(list)
    for name, sample in _samples(sheet):
        samples[name].append(sample)
    if not any(each.value for some in samples.values() for each in some):
        sheet.fail(sheet.heading, "no reading follows the headings")
    is_log = sheet.round_column is None and sheet.time_column is not None
    if is_log and not period:
        sheet.fail(sheet.heading, "times need timed rounds; set a period, or number the rounds")
    began = min(each.when for some in samples.values() for each in some)
    changes = {
        name: _as_live(some, began, period, timeout) if is_log else _by_round(sheet, some)
        for name, some in samples.items()
    }
    if (count := sum(map(len, changes.values())) * sheet.dimension) > MOST_VALUES:
        sheet.fail(None, f"{count:,} values are more than the limit of {MOST_VALUES:,}")
    if max(max(each, default=0) for each in changes.values()) > LAST_ROUND:
        sheet.fail(None, f"it goes on beyond the limit of {LAST_ROUND:,} rounds")

    def table(name: str) -> Table:
        found = changes.get(name, {})
        return Table(dimension=sheet.dimension, rounds=tuple(found), values=tuple(found.values()))

    if EVERYONE in changes:
        return table(EVERYONE), {}
    return None, {name: table(name) for name in sheet.robots}


def _samples(sheet: Sheet) -> Iterator[tuple[str, _Sample]]:
    rows_so_far: dict[str, int] = defaultdict(int)
    for row in sheet.rows:
        if row.cells == sheet.heading.cells:
            continue
        if any(row.cells[len(sheet.heading.cells) :]):
            sheet.fail(row, "has more cells than there are headings; check its delimiters")
        for owner, columns in sheet.columns.items():
            name = owner if sheet.robot_column is None else row.cell(sheet.robot_column)
            if sheet.robot_column is not None and name not in sheet.robots:
                sheet.fail(row, unknown(name, sheet.robots, "robot"))
            value = tuple(sheet.number(row, column) for column in columns)
            is_sound = all(abs(each) <= MAX_MAGNITUDE for each in value)
            when = _when(sheet, row, rows_so_far[name])
            rows_so_far[name] += 1
            yield name, _Sample(when, row.line, value if is_sound else ())


def _when(sheet: Sheet, row: Row, place_in_file: int) -> float:
    if sheet.round_column is not None:
        number = sheet.number(row, sheet.round_column)
        if not (number >= 0 and number.is_integer()):
            sheet.fail(row, "the round must be a whole number from 0 up")
        return number
    if sheet.time_column is None:
        return place_in_file
    if re.match(r"\d{4}-\d\d-\d\d.\d", text := row.cell(sheet.time_column)):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text.replace("Z", "+00:00"))
            return moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()
    if (
        not abs(seconds := sheet.number(row, sheet.time_column) * sheet.seconds_a_unit)
        <= MAX_MAGNITUDE
    ):
        sheet.fail(row, "has no time; give one in seconds")
    if seconds > _LATEST_TIME:
        sheet.fail(row, "this time is not in seconds; head its column `time (ms)` or `time (ns)`")
    return seconds


def _by_round(sheet: Sheet, samples: Sequence[_Sample]) -> dict[int, Vector]:
    found: dict[int, Vector] = {}
    for when, line, value in sorted(samples):
        if found.setdefault(int(when), value) != value:
            sheet.fail(Row(line, []), f"is a second reading for round {when:.0f}; keep one")
    return found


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
