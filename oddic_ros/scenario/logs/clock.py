"""When each row of a log was written: in seconds, or by the number of its round."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.scenario.logs.keys import (
    DECIMAL_MARKS,
    NONE,
    Names,
    QuestionError,
    column_named,
    key,
    with_note,
)
from oddic_ros.scenario.logs.words import words_of
from oddic_ros.tabular import dates
from oddic_ros.tabular.dates import DAY
from oddic_ros.tabular.numbers import MarkError
from oddic_ros.tabular.sheet import Column, Sheet, without_unit
from oddic_ros.tabular.table import TableError

ROUNDS = "rounds"
_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "days": DAY}
_SPELLINGS = {
    "ns": "nsec nsecs nanos nanosec nanosecs nanoseconds",
    "us": "µs μs usec micros microseconds",
    "ms": "msec millis milliseconds",
    "s": "sec secs second seconds sek",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "days": "d day",
    ROUNDS: "round",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_TIME = re.compile(
    r"((unix|epoch|elapsed|sim|ros|log|system|relative|field|header|date|utc|boot) ?)*"
    r"(time ?(stamp)?|stamp|elapsed|uptime|ts|zeit|tiempo)( (utc|unix|epoch|boot|elapsed))?"
)
_CALENDAR = ("year", "month", "day", "hour", "min", "sec")
# Seconds since 1970 from 2001 to 2096, and a spreadsheet's days from 2000 to 2100.
_SINCE_1970, _SERIAL_DAYS = (1e9, 4e9), (36526, 73051)
# Bare numbers that are further apart than this are as likely to be milliseconds.
_LONGEST_BARE_STEP = 100


class Part(NamedTuple):
    """A column that gives the time, or some of it; with its unit or order, if that was stated."""

    column: Column
    note: str = ""

    def as_name(self, note: str = "") -> str:
        note = note or self.note
        return f"{self.column.name} ({note})" if note else self.column.name


class Clock(NamedTuple):
    times: Floats
    is_rounds: bool
    about: str


def stated_parts(sheet: Sheet, names: Names) -> list[Part]:
    parts = []
    for name in names:
        if column := sheet.find(name):
            parts.append(Part(column))
        elif name.lower() != NONE:
            bare, note = with_note(name, [*_UNITS, *dates.ORDERS])
            parts.append(Part(column_named(sheet, bare, "time"), _UNITS.get(note, note)))
    return parts


def likely_times(headings: Mapping[Column, str]) -> list[list[Part]]:
    """Each is a way to tell the time, by these columns' headings or by dates in their cells."""
    columns = list(headings)
    headed = {" ".join(words_of(headings[each])): each for each in reversed(columns)}
    calendar = [next((c for h, c in headed.items() if h.startswith(p)), None) for p in _CALENDAR]
    if all(calendar[:5]):
        return [[Part(each) for each in calendar if each]]
    moments = [Part(each) for each in columns if each.holds_moments]
    days = [each for each in moments if not dates.has_clock(each.column.sample[0])]
    clocks = [each for each in moments if not dates.has_date(each.column.sample[0])]
    timed = [Part(each) for each in columns if _is_headed_as_time(each, headings[each])]
    found = [[each] for each in moments if each not in (*days[:1], *clocks[:1])]
    # A date that never changes adds nothing to a count of seconds.
    if days and (clocks or not (found or timed) or len(set(days[0].column.cells())) > 1):
        found.insert(0, [days[0], *clocks[:1]])
    elif clocks:
        found.append(clocks[:1])
    units = [_unit_in(each.column) for each in timed]
    if units == ["s", "ns"] and timed[0].column.holds_whole_numbers:
        return [*found, timed]
    return found + [[each] for each in timed]


def _is_headed_as_time(column: Column, heading: str) -> bool:
    words = words_of(without_unit(heading))
    name = " ".join(word for word in words if word not in _UNITS)
    # Further along, a T is more likely a temperature, and `min` a minimum.
    if name == "t":
        is_time = _unit_in(column) != "" or (column.is_first and words_of(column.heading) == ("t",))
    elif not name:
        is_time = any(len(word) > 2 and _UNITS[word] in ("s", "ms", "us", "ns") for word in words)
    else:
        is_epoch = name == "epoch" and (len(words) > 1 or min(map(len, column.sample or [""])) > 9)
        is_time = _TIME.fullmatch(name) is not None or name in ("date", "unix") or is_epoch
    return is_time and not column.holds_moments and (column.holds_numbers or bool(name))


def _unit_in(column: Column) -> str:
    words = words_of(f"{column.heading} {column.unit}")
    return next((_UNITS[word] for word in reversed(words) if word in _UNITS), "")


def agreed_clock(sheet: Sheet, ways: Sequence[Sequence[Part]], patience: float) -> Clock:
    """Loggers often give the time twice. If both tell the same, the finer serves."""
    if len(ways) == 1:
        return read_clock(sheet, ways[0], patience)
    clocks = []
    for parts in ways:
        with suppress(QuestionError, TableError):
            clocks.append(read_clock(sheet, parts, patience))
    if clocks and all(np.ptp(each.times - clocks[0].times) <= 1.5 for each in clocks):
        return max(clocks, key=lambda each: len(np.unique(each.times)))
    if [parts[0].column.holds_numbers for parts in ways] == [False, True]:
        ways = [*ways, [*ways[0], *ways[1]]]
    answers = (key("time", [each.as_name() for each in parts]) for parts in ways)
    raise QuestionError("several columns may give the time", answers)


def read_clock(sheet: Sheet, parts: Sequence[Part], patience: float) -> Clock:
    """The parts are added. Rows up to `patience` seconds apart are what the scenario expects."""
    names = " and ".join(each.column.name for each in parts)
    if len(parts) >= 5 or not parts[0].column.holds_numbers:
        written = [p for p in parts if len(parts) >= 5 or not p.column.holds_numbers]
        times, rest, units = (
            _moments(sheet, parts, written),
            [p for p in parts if p not in written],
            [],
        )
    else:
        numbers = _numbers(sheet, parts, parts[0])
        unit = parts[0].note or _unit_in(parts[0].column) or _bare_unit(parts, numbers, patience)
        if unit == ROUNDS:
            return Clock(numbers, True, f"rounds from {names}")
        times, rest, units = _in_seconds(numbers, unit, parts[0]), list(parts[1:]), [unit]
    for part in rest:
        # ROS writes a stamp as seconds and then nanoseconds.
        is_stamp = units == ["s"] and not part.column.heading
        if not (unit := part.note or _unit_in(part.column) or ("ns" if is_stamp else "")):
            raise _unit_question(parts, part, ["ns", "us", "ms", "s"])
        if unit in units:
            doubt = "the columns in `time` are added; for a time each, map the robots to them"
            raise QuestionError(doubt, ())
        times = times + _in_seconds(_numbers(sheet, parts, part), unit, part)
        units.append(unit)
    return Clock(
        times, False, f"times from {names}" + (f", in {' and '.join(units)}" if units else "")
    )


def _numbers(sheet: Sheet, parts: Sequence[Part], part: Part) -> Floats:
    try:
        return sheet.numbers(part.column)
    except TableError as error:
        if not isinstance(error.__cause__, MarkError):
            raise
        names = [each.as_name() for each in parts]
        answers = (key("time", [f"{names[0]} ({mark})", *names[1:]]) for mark in DECIMAL_MARKS)
        raise QuestionError(str(error), answers, error.line) from error


def _moments(sheet: Sheet, parts: Sequence[Part], written: Sequence[Part]) -> Floats:
    first = written[0]
    rows = zip(*(each.column.cells() for each in written), strict=True)
    is_calendar = len(written) >= 5
    cells = [
        f"{'-'.join(r[:3])} {':'.join(r[3:])}" if is_calendar else " ".join(r).strip() for r in rows
    ]
    heading = first.column.heading.lower()
    way = "s" if "mm:ss" in heading else "min" if "h:mm" in heading else ""
    try:
        with sheet.locating(first.column, cells):
            return dates.read_moments(cells, next((p.note for p in written if p.note), way))
    except dates.OrderError as error:
        raise QuestionError(str(error), _answers(parts, first, error.ways)) from error


def _in_seconds(numbers: Floats, unit: str, part: Part) -> Floats:
    if unit not in _SECONDS:
        raise _unit_question([part], part, list(_SECONDS))
    seconds = numbers * _SECONDS[unit]
    if unit != "days":
        return seconds
    # A spreadsheet saves too few decimals of a day to hit the second.
    return np.round(seconds, 0 if _are_whole(seconds, 0.05) else 3)


def _bare_unit(parts: Sequence[Part], numbers: Floats, patience: float) -> str:
    """Seconds, unless the numbers are dates, or look like something else."""
    distinct = np.unique(numbers[np.isfinite(numbers)])
    if len(distinct) < 2:
        return "s"
    first, step = distinct[0], float(np.median(np.diff(distinct)))
    for unit in ("s", "ms", "us", "ns"):
        is_date = _SINCE_1970[0] < first * _SECONDS[unit] < _SINCE_1970[1]
        if is_date and step * _SECONDS[unit] <= (DAY if unit == "s" else 900):
            return unit
    if _SERIAL_DAYS[0] < first < _SERIAL_DAYS[1] and not _are_whole(distinct * 1000, 1e-5):
        if _are_whole(distinct * DAY, 0.05) and len(distinct) > 2:
            return "days"
        if step < 1e-3:
            raise _unit_question(parts, parts[0], ["days", "s"])
    if step >= _LONGEST_BARE_STEP and step > patience:
        likely = sorted(("s", "ms", "us", "ns"), key=lambda u: abs(np.log(step * _SECONDS[u])))
        raise _unit_question(parts, parts[0], likely)
    return "s"


def _are_whole(numbers: Floats, tolerance: float) -> bool:
    return not (np.abs(numbers - np.round(numbers)) > tolerance).any()


def _unit_question(parts: Sequence[Part], unclear: Part, units: Sequence[str]) -> QuestionError:
    cells = ", ".join(list(dict.fromkeys(unclear.column.sample))[:2])[:60]
    doubt = f"nothing gives the unit of {unclear.column.name}, which begins {cells}"
    return QuestionError(doubt, _answers(parts, unclear, units))


def _answers(parts: Sequence[Part], unclear: Part, notes: Sequence[str]) -> list[str]:
    return [key("time", [p.as_name(note if p == unclear else "") for p in parts]) for note in notes]


def question_of_rising(sheet: Sheet, column: Column) -> tuple[QuestionError, list[Column]]:
    """For a log in which no heading says which is the time. Also the likeliest columns."""
    columns, names = [column], [[column.name], [f"{column.name} ({ROUNDS})"], [NONE]]
    after = None if sheet.has_headings else sheet.find(f"column {column.number + 1}")
    # As `ros2 topic echo --csv` writes a stamp.
    is_stamp = after and column.holds_whole_numbers and after.holds_whole_numbers
    if after and is_stamp and any(len(cell) > 3 for cell in after.sample):
        columns, names = [column, after], [[column.name, f"{after.name} (ns)"], *names]
    doubt = f"{column.name} may give the time, or else each row is a round"
    return QuestionError(doubt, (key("time", each) for each in names)), columns


def clock_of_rows(sheet: Sheet, groups: Sequence[Integers]) -> Clock:
    """Each row of a robot, or of the file, is its next round."""
    times = np.zeros(len(sheet.lines))
    for rows in groups:
        times[rows] = np.arange(len(rows))
    return Clock(times, True, "one round for each row")
