"""As much of a run as a figure can show, in bounded memory however long the run is."""

from itertools import compress

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.record.roster import Roster

_MOST_ROWS = 1024
_MOST_ROBOTS = 200
_MOST_COORDINATES = 3


class Thinned:
    """Keeps the first rows, the last, and the rest at even steps that widen as more come."""

    def __init__(self, first: int = _MOST_ROWS // 8) -> None:
        """A fleet does most of its moving in the `first` rounds."""
        self._first = first
        self._numbers: Integers = np.empty(0, dtype=np.int64)
        self._rows: list[Floats] = []

    def extend(self, rows: Floats) -> None:
        count = int(self._numbers.max(initial=-1)) + 1 + len(rows)
        numbers = np.append(self._numbers, np.arange(count - len(rows), count))
        step = 2 ** (max(count - 1, 0) // _MOST_ROWS).bit_length()
        kept = (numbers < self._first) | (numbers % step == 0) | (numbers == count - 1)
        new = rows[kept[len(self._rows) :]]
        self._numbers, self._rows = numbers[kept], [*compress(self._rows, kept), *map(np.copy, new)]

    def array(self, width: int) -> Floats:
        return np.array(self._rows).reshape(len(self._rows), width)


class Trace:
    def __init__(self, roster: Roster) -> None:
        robots, self.angles = roster.robots, roster.angles
        self.marked_as = "liar" if roster.scenario else "suspect"
        self.shown = np.unique(np.linspace(0, len(robots) - 1, _MOST_ROBOTS).round().astype(int))
        self.robots = [robots[i] for i in self.shown]
        self.marked = frozenset(roster.left_out)
        self.dimension = min(roster.messages.dimension, _MOST_COORDINATES)
        self._states = Thinned()
        self._metric = Thinned()

    def add_states(self, rounds: Integers, states: Floats) -> None:
        shown = states[:, self.shown, : self.dimension].reshape(len(rounds), -1)
        self._states.extend(np.column_stack([rounds, shown]))

    def add_metric(self, rounds: Integers, values: Floats) -> None:
        self._metric.extend(np.column_stack([rounds, values]))

    def states(self) -> tuple[Floats, Floats]:
        rows = self._states.array(1 + len(self.robots) * self.dimension)
        return rows[:, 0], rows[:, 1:].reshape(len(rows), len(self.robots), self.dimension)

    def metric(self) -> tuple[Floats, Floats]:
        rows = self._metric.array(2)
        return rows[:, 0], rows[:, 1]
