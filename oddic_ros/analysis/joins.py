"""The audit of relays: a robot with no value may take up only one that is vouched for."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.consensus import circle
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.relay import liars_feared, vouched_range
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Tracking
from oddic_ros.record.checks.consensuses import Consensuses


class Joins:
    def __init__(self, runs: Consensuses, rule: Rule, tracking: Tracking, angles: Angles) -> None:
        self._runs, self._rule, self._tracking, self._angles = runs, rule, tracking, angles
        self._joins = runs.joins()

    def judge(self, robot: int, heard: Sequence[int], fewest: int) -> tuple[int, int, list[int]]:
        """How many joins were sound, how many cannot be checked, and the rounds of the rest.

        Whatever the robot heard is among all that its neighbours published in that consensus. At
        least `fewest` of them counted.
        """
        runs, liars = self._runs, liars_feared(self._rule, self._tracking, fewest)
        sound, unchecked, departures = 0, 0, []
        for row in np.flatnonzero(self._joins[:, robot]):
            rows = slice(*np.searchsorted(runs.numbers, runs.numbers[row] + np.arange(2)))
            value = runs.block.states[row, robot]
            sent = np.concatenate([runs.block.states[rows, heard], runs.second_values[rows, heard]])
            offsets = circle.wrapped(sent - value, self._angles)
            if len(heard) > liars:
                low, high = vouched_range(np.fmin.reduce(offsets), np.fmax.reduce(offsets), liars)
                if ((low <= circle.BLUR) & (high >= -circle.BLUR)).all():
                    sound += 1
                    continue
            is_whole = (
                rows.stop - rows.start > self._tracking.lag and runs.is_known[rows, heard].all()
            )
            if is_whole and np.isnan(runs.second_values[rows, robot]).all():
                departures.append(int(runs.rounds[row]))
            else:
                unchecked += 1
        return sound, unchecked, departures
