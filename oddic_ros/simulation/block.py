"""The form in which every kind of run hands its states over to be recorded."""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Points


class Block(NamedTuple):
    """Some rounds, in rising order. NaN marks a state that was never seen."""

    rounds: Integers
    states: Floats  # (rounds, robots, coordinates)
    times: Floats | None = None  # (rounds, robots): when each state was seen, in seconds
    points: Points | None = None  # (rounds, robots): where the robot then was, if robots move

    def part(self, rows: slice | Integers) -> "Block":
        times = None if self.times is None else self.times[rows]
        points = None if self.points is None else self.points[rows]
        return Block(self.rounds[rows], self.states[rows], times, points)


def carried_forward(states: Floats) -> Floats:
    """The states, with each that was not seen replaced by that robot's last, if there is one."""
    rows = np.where(np.isnan(states[:, :, :1]), 0, np.arange(len(states)).reshape(-1, 1, 1))
    return np.take_along_axis(states, np.maximum.accumulate(rows), axis=0)
