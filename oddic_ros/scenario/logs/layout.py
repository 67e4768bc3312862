"""What each column of a log is for: the time, a label, numbers that may be readings, or nothing."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.scenario.logs import clock, series
from oddic_ros.scenario.logs.clock import Clock, Part
from oddic_ros.scenario.logs.keys import NONE, Keys, QuestionError, Questions, column_named, key
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet
from oddic_ros.scenario.logs.series import Labels, Series
from oddic_ros.scenario.logs.words import Roll, coordinate_order, words_of
from oddic_ros.tabular.sheet import Column, Sheet, without_unit

_INDEXES = ("", "index", "unnamed 0", "unnamed 0 1", "id", "no", "nr", "record", "row")


class Layout:
    """Where it has to ask, it goes on with the likeliest answer, so as to ask the rest too."""

    def __init__(self, sheet: Sheet, keys: Keys, fleet: Fleet, questions: Questions) -> None:
        self._sheet, self._keys, self._fleet, self._questions = sheet, keys, fleet, questions
        self._roll, self._count = Roll(fleet.robots), len(sheet.lines)
        self._named = {sheet.find(name) for name in keys.columns.every_name}
        # The columns that have no part yet.
        self._free = list(sheet.columns)
        stated = [name for name in keys.robot if name.lower() != NONE or sheet.find(name)]
        # Those that say whose each row is, and then those that say what it measures.
        self.labelling = self._take([column_named(sheet, name, "robot") for name in stated])
        self._spare_times: list[Column] = []
        ways = self._ways_to_tell_time()
        if not keys.robot:
            self.labelling = self._take(self._likely_labels())
        self.is_timed = bool(ways)
        if not ways and not keys.time:
            self._ask_about_rising_columns()
        robots = Labels.of(self.labelling, self._count)
        # For EVERYONE, or else for each robot that has times of its own.
        self.clocks = {EVERYONE: clock.clock_of_rows(sheet, robots.groups())}
        with questions.gathering():
            patience = max(fleet.period, fleet.timeout)
            read = {name: clock.agreed_clock(sheet, each, patience) for name, each in ways.items()}
            self.clocks = read or self.clocks
        self.series = self._series(robots, next(iter(self.clocks.values())))
        if not ways:
            self.clocks = {EVERYONE: clock.clock_of_rows(sheet, [s.rows for s in self.series])}

    def unused(self) -> list[Column]:
        return [c for c in (*self._spare_times, *self._free) if c.heading or not self._is_index(c)]

    def _take(self, columns: Sequence[Column]) -> list[Column]:
        taken = set(columns)
        self._free = [each for each in self._free if each not in taken]
        return list(columns)

    def _unnamed(self) -> list[Column]:
        return [each for each in self._free if each not in self._named]

    def _ways_to_tell_time(self) -> dict[str, list[list[Part]]]:
        by_owner: dict[str, dict[Column, str]] = {}
        for column in self._unnamed():
            owner, rest = self._roll.owner(column.heading)
            by_owner.setdefault(owner, {})[column] = rest
        ways = {
            owner: found for owner, some in by_owner.items() if (found := clock.likely_times(some))
        }
        likely = self._take([p.column for found in ways.values() for parts in found for p in parts])
        rounds = [c for c in by_owner.get(EVERYONE, ()) if words_of(c.heading) == ("round",)]
        if self._keys.time:
            stated = {owner: clock.stated_parts(self._sheet, n) for owner, n in self._keys.time}
            ways = {owner: [parts] for owner, parts in stated.items() if parts}
        elif rounds or EVERYONE in ways:
            ways = {EVERYONE: [[Part(rounds[0])]] if rounds else ways[EVERYONE]}
        used = self._take([p.column for found in ways.values() for parts in found for p in parts])
        self._spare_times = [each for each in likely if each not in used]
        return ways

    def _likely_labels(self) -> list[Column]:
        if column := series.robot_column(self._unnamed(), self._roll):
            return [column]
        if len(self._free) > 1 and (column := series.column_of_ids(self._unnamed(), self._roll)):
            answers = (key("robot", [name]) for name in (column.name, NONE))
            self._questions.append(QuestionError(f"{column.name} may number the robots", answers))
            return [column]
        return []

    def _is_index(self, column: Column) -> bool:
        """As pandas and loggers number their rows."""
        name = " ".join(words_of(without_unit(column.heading)))
        return (
            self._sheet.has_headings
            and name in _INDEXES
            and column in self._sheet.columns[: 3 if name else 1]
            and column not in self._named
            and column.holds_whole_numbers
            and (name != "id" or len(set(column.sample)) == len(column.sample))
        )

    def _ask_about_rising_columns(self) -> None:
        numeric = [each for each in self._free if each.holds_numbers]
        if len(numeric) in (1, self._fleet.dimension) and not self._named:
            return
        for column in numeric:
            is_reading = self._roll.owner(column.heading)[0] or coordinate_order([column.heading])
            if column in self._named or is_reading or not self._sheet.rises(column):
                continue
            if not (self._is_index(column) and (np.diff(self._sheet.numbers(column)) == 1).all()):
                question, columns = clock.question_of_rising(self._sheet, column)
                self._questions.append(question)
                self._take(columns)
                return

    def _holds_readings(self, column: Column) -> bool:
        if column.holds_numbers:
            return not self._is_index(column)
        owner, rest = self._roll.owner(column.heading)
        is_dead = not column.sample and bool(owner or coordinate_order([column.heading]))
        return is_dead or column in self._named or bool(owner and not rest)

    def _series(self, robots: Labels, time: Clock) -> list[Series]:
        if not (values := self._take([each for each in self._free if self._holds_readings(each)])):
            raise QuestionError("no column of numbers is left for the readings", ())
        by_robot, is_stated = bool(self.labelling), bool(self._keys.robot)
        is_chosen = bool(self._named) and all(self._named)
        further = [
            each
            for each in (self._free if by_robot or not is_stated else ())
            if not each.holds_numbers
            and not each.holds_moments
            and series.labels_quantities(each, robots, time.times, values, is_chosen=is_chosen)
        ]
        self.labelling += self._take(further)
        labels = Labels.of(self.labelling, self._count) if further else robots
        return series.find_series(
            values, labels, self._roll, by_robot=by_robot, is_stated=is_stated
        )
