"""A column of dates, of times of day, or of both, as seconds."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.tabular.numbers import CellError, is_missing

DAY = 86400
# Where each has the year, the month and the day.
ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
# What the last part of a time such as 10:30 counts.
MINUTES, SECONDS = "min", "s"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,4}):([0-5]?\d)(?::([0-5]?\d|60))?(?!\d)(?:[.,:](\d+))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)?(?:([-+]\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
# 20260304T100000, or 2026-03-04_10-00-00, as in the name of a file.
_WITHOUT_COLONS = re.compile(
    r"((?:19|20)\d\d)[-_]?([01]\d)[-_]?([0-3]\d)"
    r"[-_T ]?([0-2]\d)[-_.]?([0-5]\d)[-_.]?([0-5]\d)(?!\d)"
)
_NAME = r"(?:\d{1,2}|[a-z]{3,9})"
_DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(\d{{4}}|{_NAME})[-/. ]+({_NAME})[-/., ]+"
    r"(\d{4}|\d{1,2})\.?(?:[ ,]+([a-z]{3,4}))?"
)
_ELAPSED = re.compile(r"(\d{1,6}) days?")


class OrderError(Exception):
    """Only the user can say in which of these ways the column is written."""

    def __init__(self, problem: str, ways: Sequence[str]) -> None:
        super().__init__(problem)
        self.ways = ways


def has_date(cell: str) -> bool:
    day = _parts(cell, MINUTES)[0]
    return bool(day) and any(_days(day, order) is not None for order in ORDERS)


def has_clock(cell: str) -> bool:
    return _CLOCK.search(_with_colons(cell)) is not None


def is_moment(cell: str) -> bool:
    return has_date(cell) or _CLOCK.fullmatch(cell) is not None


def read_moments(cells: Sequence[str], way: str = "") -> Floats:
    """NaN for a cell that is missing. `way` is one of ORDERS, MINUTES or SECONDS, if known."""
    days: dict[str, int] = {}
    codes, seconds = np.zeros(len(cells), dtype=int), np.full(len(cells), math.nan)
    for row, cell in enumerate(cells):
        if is_missing(cell):
            continue
        day, seconds[row] = _parts(cell, way)
        if day not in days and not is_moment(cell):
            raise CellError(cell, "which is not a date or a time such as 2026-03-04 10:00:00")
        if days and bool(day) == ("" in days):
            raise CellError(cell, "but only some rows have a date")
        codes[row] = days.setdefault(day, len(days))
    if not any(days):
        return _over_midnight(seconds)
    if len({found[4] for found in map(_DATE.fullmatch, days) if found}) > 1:
        raise CellError(cells[-1], "but the time zones differ; write them as +01:00")
    readings = {}
    for order in [way] if way in ORDERS else ORDERS:
        if None not in (numbers := [_days(day, order) for day in days]):
            readings[order] = np.array(numbers, dtype=float)[codes] * DAY + seconds
    if not readings:
        raise CellError(cells[-1], f"but the dates are not all written {way or 'in one order'}")
    return _only_reading(readings)


def _only_reading(readings: dict[str, Floats]) -> Floats:
    """The order matters only if the date changes. A log that runs on past midnight shows it."""
    first, *others = (each - np.nanmin(each) for each in readings.values())
    if all(np.allclose(each, first, rtol=0, atol=1e-4, equal_nan=True) for each in others):
        return next(iter(readings.values()))
    unbroken = [each for each in readings.values() if np.nanmax(np.diff(np.sort(each))) < DAY / 2]
    if len(unbroken) != 1:
        raise OrderError("its dates do not show which number is the day", list(readings))
    return unbroken[0]


def _over_midnight(seconds: Floats) -> Floats:
    """A time of day that falls from late evening to early morning is of the next day."""
    known = ~np.isnan(seconds)
    if seconds[known].max(initial=0) <= DAY:
        steps = np.diff(seconds[known], prepend=seconds[known][:1])
        seconds[known] -= DAY * np.cumsum(np.sign(steps) * (np.abs(steps) > 0.75 * DAY))
    return seconds


def _with_colons(cell: str) -> str:
    return cell if ":" in cell else _WITHOUT_COLONS.sub(r"\1-\2-\3 \4:\5:\6", cell)


def _parts(cell: str, way: str) -> tuple[str, float]:
    """The date as it is written, and the seconds since its midnight in UTC."""
    cell = _with_colons(cell)
    if not (clock := _CLOCK.search(cell)):
        return cell.lower(), 0.0
    day = f"{cell[: clock.start()].rstrip('T_-, ')} {cell[clock.end() :].strip()}".strip().lower()
    hour, minute, second, fraction, half, zone, zone_minutes = clock.groups()
    if second is None and (fraction or way == SECONDS):
        hour, minute, second = 0, hour, minute
    elif second is None and not (day or half or way):
        raise OrderError(f"{cell} may be hours and minutes, or minutes and seconds", ("min", "s"))
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    minutes = int(minute)
    if zone:
        hours, minutes = hours - int(zone), minutes - int(zone[0] + (zone_minutes or "0"))
    return day, 3600 * hours + 60 * minutes + float(f"{second or 0}.{fraction or 0}")


@lru_cache(4096)
def _days(day: str, order: str) -> int | None:
    """Since 1970, or None if it is no date in this order."""
    if elapsed := _ELAPSED.fullmatch(day):
        return int(elapsed[1])
    if not (found := _DATE.fullmatch(day)):
        return None
    # Nobody writes 2026-04-03 for the fourth of March, or 03.04.2026.
    if found[1].isdecimal() and len(found[1]) == 4:
        order = "year first"
    elif found[1].isdecimal() and day.count(".") >= 2:
        order = "day first"
    year, month, number = (found[1 + place] for place in ORDERS[order])
    with suppress(ValueError):
        month_number = int(month) if month.isdecimal() else _MONTHS.index(month[:3]) + 1
        written = date(int(year) + (2000 if len(year) < 4 else 0), month_number, int(number))
        return (written - date(1970, 1, 1)).days
    return None
