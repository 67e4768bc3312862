"""As much of a run as a figure can show, in bounded memory however long the run is."""

from itertools import compress

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.record.roster import Roster

_MOST_ROWS = 1024
_MOST_ROBOTS = 200
_MOST_COORDINATES = 3


class Thinned:
    """Keeps the first rows, the last, and the rest at even steps that widen as more come."""

    def __init__(self, first: int = _MOST_ROWS // 8) -> None:
        """A fleet does most of its moving in the `first` rounds."""
        self._first = first
        self._rows: list[tuple[int, Floats]] = []
        self._last: Floats | None = None
        self._count = 0
        self._step = 1

    def extend(self, rows: Floats) -> None:
        if not len(rows):
            return
        numbers = np.arange(self._count, self._count + len(rows))
        self._count += len(rows)
        self._last = rows[-1].copy()
        if self._count > _MOST_ROWS * self._step:
            while self._count > _MOST_ROWS * self._step:
                self._step *= 2
            earlier = np.array([number for number, _ in self._rows], dtype=np.int64)
            self._rows = list(compress(self._rows, self._is_kept(earlier)))
        kept = self._is_kept(numbers)
        self._rows += zip(numbers[kept].tolist(), map(np.copy, rows[kept]), strict=True)

    def array(self, width: int) -> Floats:
        rows = [row for _, row in self._rows]
        if self._last is not None and self._rows[-1][0] != self._count - 1:
            rows.append(self._last)
        return np.array(rows).reshape(len(rows), width)

    def _is_kept(self, number: Integers) -> Mask:
        kept: Mask = (number < self._first) | (number % self._step == 0)
        return kept


class Trace:
    def __init__(self, roster: Roster) -> None:
        robots, self.angles = roster.robots, roster.angles
        self.marked_as = "disruptor" if roster.scenario else "suspect"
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
