"""The audit of relays: a robot with no value may take up only one that is vouched for."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.consensus import circle
from oddic_ros.consensus.relay import liars_feared, vouched_range
from oddic_ros.consensus.stages import Tracking
from oddic_ros.record.checks.consensuses import Consensuses
from oddic_ros.scenario.model import Scenario


def judge_joins(
    scenario: Scenario,
    tracking: Tracking,
    runs: Consensuses,
    robot: int,
    heard: Sequence[int],
    fewest: int,
) -> tuple[int, int, list[int]]:
    """How many joins were sound, how many cannot be checked, and the rounds of the rest.

    Whatever the robot heard is among all that its neighbours published in that consensus. At
    least `fewest` of them counted.
    """
    liars = liars_feared(scenario.rule, tracking, fewest)
    sound, unchecked, departures = 0, 0, []
    for row in np.flatnonzero(runs.joins[:, robot]):
        rows = slice(*np.searchsorted(runs.numbers, runs.numbers[row] + np.arange(2)))
        value = runs.block.states[row, robot]
        sent = np.concatenate([runs.block.states[rows, heard], runs.second_values[rows, heard]])
        offsets = circle.wrapped(sent - value, scenario.angles)
        if len(heard) > liars:
            low, high = vouched_range(np.fmin.reduce(offsets), np.fmax.reduce(offsets), liars)
            if ((low <= circle.BLUR) & (high >= -circle.BLUR)).all():
                sound += 1
                continue
        is_whole = rows.stop - rows.start > tracking.lag and runs.is_known[rows, heard].all()
        if is_whole and np.isnan(runs.second_values[rows, robot]).all():
            departures.append(int(runs.rounds[row]))
        else:
            unchecked += 1
    return sound, unchecked, departures
