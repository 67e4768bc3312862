"""A log as its series, so that wide and long logs become alike.

A *series* is one column of numbers, in the rows that bear one label. A wide log has no labels, so
each column is a series, and its heading may name a robot. A long log has a column that says whose
each row is, and perhaps another that says what was measured.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.scenario.logs.words import Roll, is_bookkeeping, words_of
from oddic_ros.tabular.sheet import Column

_OF_ROBOTS = re.compile(
    r"(robot|agent|bot|sensor|node|mote|device|unit|drone|vehicle|station|probe)?"
    r" ?(id|no|number|name)?"
)
_OF_QUANTITIES = re.compile(
    r"(quantity|variable|field|topic|sensor|signal|channel|metric|parameter|measurement|measure|"
    r"type|kind|key|tag|axis|name|entity)( (id|name|type))?"
)
_OF_REMARKS = re.compile(r"(remark|note|comment|status|state|flag|quality|event|unit|frame id)s?")
_SAYS_NOTHING = re.compile(r"(value|val|data|reading|measurement|result|)")


@dataclass(frozen=True, eq=False)
class Series:
    column: Column
    rows: Integers
    # What its rows hold in the column of robots, if there is one.
    label: str
    # Its robot, or "" if it names none of the scenario's.
    owner: str
    # What it measures, and the whole name that tells it from any other.
    quantity: str
    name: str


class Labels(NamedTuple):
    """For each row, the place among `names` of what it holds in some columns."""

    codes: Integers
    names: list[tuple[str, ...]]

    @classmethod
    def of(cls, columns: Sequence[Column], rows: int) -> "Labels":
        if not columns:
            return cls(np.zeros(rows, dtype=np.int64), [()])
        places: dict[tuple[str, ...], int] = {}
        cells = zip(*(each.cells() for each in columns), strict=True)
        return cls(np.array([places.setdefault(each, len(places)) for each in cells]), list(places))

    def groups(self) -> list[Integers]:
        order = np.argsort(self.codes, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(self.codes[order])) + 1)


def _is_headed(column: Column, pattern: re.Pattern[str]) -> bool:
    return pattern.fullmatch(" ".join(words_of(column.heading))) is not None


def robot_column(columns: Sequence[Column], roll: Roll) -> Column | None:
    """One that is headed `robot`, names robots, or holds ids under a heading such as `node`."""
    if headed := [each for each in columns if words_of(each.heading) == ("robot",)]:
        return headed[0]
    if any(each.holds_numbers and roll.owner(each.heading)[0] for each in columns):
        return None
    for column in columns:
        labels = set(column.sample)
        names_robots = not column.holds_numbers and any(roll.owner(each)[0] for each in labels)
        if names_robots and (labels & set(roll.robots) or "" not in column.cells()):
            return column
    for column in columns:
        if column.heading and _is_headed(column, _OF_ROBOTS):
            cells = column.cells()
            is_id = column.holds_whole_numbers or not column.holds_numbers
            if is_id and 1 < len(set(cells)) < len(cells) and roll.by_number(set(cells) - {""}):
                return column
    return None


def column_of_ids(columns: Sequence[Column], roll: Roll) -> Column | None:
    """One that no heading explains, and that repeats a number for each robot."""
    if any(roll.owner(each.heading)[0] for each in columns):
        return None
    for column in columns:
        if column.holds_whole_numbers and len(roll.robots) > 1:
            ids = set(cells := column.cells())
            if 2 * len(ids) <= len(cells) and len(roll.by_number(ids)) == len(roll.robots) == len(
                ids
            ):
                return column
    return None


def labels_quantities(
    column: Column, robots: Labels, times: Floats, values: Sequence[Column], *, is_chosen: bool
) -> bool:
    """Whether its words say what each row measures, or are only remarks.

    `is_chosen` is whether the user has named the columns, and left this one out.
    """
    own = Labels.of([column], len(times))
    order = np.lexsort((times, robots.codes))
    same_robot = np.diff(robots.codes[order]) == 0
    changes = (np.diff(own.codes[order]) != 0)[same_robot]
    if not changes.any() or ("",) in own.names or _is_headed(column, _OF_REMARKS):
        return False
    is_tied = (np.diff(times[order]) == 0)[same_robot]
    if _is_headed(column, _OF_QUANTITIES) or (is_tied.any() and changes[is_tied].all()):
        return True
    takes_turns = changes.mean() >= 0.4 and 2 * len(own.names) <= len(times)
    is_unnamed = all(_is_headed(each, _SAYS_NOTHING) for each in values)
    return not is_chosen and (takes_turns or (is_unnamed and len(own.names) < len(times)))


def find_series(
    values: Sequence[Column], labels: Labels, roll: Roll, *, by_robot: bool, is_stated: bool
) -> list[Series]:
    """If the log is `by_robot`, the first label of each row says whose it is."""
    if by_robot:
        owners = _owners({names[0] for names in labels.names}, roll, is_stated=is_stated)
    else:
        owners = _owners_of_headings([each.heading for each in values], roll)
    is_alone = sum(not is_bookkeeping(each.heading) for each in values) == 1
    found = []
    for names, rows in zip(labels.names, labels.groups(), strict=True):
        for column in values:
            label = names[0] if by_robot else ""
            owner, rest = owners[label if by_robot else column.heading]
            parts = [rest * bool(owner), *names[1:]] if by_robot else [*names, rest]
            is_named = is_alone and re.search(r"[^\W\d]", "".join(parts))
            if by_robot and (not is_named or is_bookkeeping(column.heading)):
                parts.append(column.name)
            quantity, name = "/".join(filter(None, parts)), "/".join([*names, column.name])
            found.append(Series(column, rows, label, owner, quantity, name))
    return found


def _owners(labels: set[str], roll: Roll, *, is_stated: bool) -> dict[str, tuple[str, str]]:
    owners = {label: roll.owner(label) for label in labels}
    if not any(robot for robot, _ in owners.values()):
        ids = roll.by_number(labels - {""}) or (roll.in_order(labels - {""}) if is_stated else {})
        owners |= {label: (robot, "") for label, robot in ids.items()}
    return owners


def _owners_of_headings(headings: Sequence[str], roll: Roll) -> dict[str, tuple[str, str]]:
    """`1` and `Robot 1` are ids, as in a table that was pivoted. `T1` may be anything."""
    owners = {heading: roll.owner(heading) for heading in headings}
    if not any(robot for robot, _ in owners.values()):
        is_numbered = len(headings) == len(roll.robots)
        pattern = r"(?i)(robot[ _]?)?\d+" if is_numbered else r"(?i)robot[ _]?\d+"
        ids = roll.by_number(each for each in headings if re.fullmatch(pattern, each))
        owners |= {heading: (robot, "") for heading, robot in ids.items()}
    return owners
