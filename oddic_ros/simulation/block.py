"""The form in which every kind of run hands its states over to be recorded."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Points
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.status import DriverStatus
from oddic_ros.protocol.links import LinkState
from oddic_ros.protocol.timing import Timing


class ControlStep(NamedTuple):
    """Of simulated wheels: every true pose, and what the drivers said."""

    time: float
    poses: Sequence[Pose]
    statuses: Mapping[str, DriverStatus]


class Block(NamedTuple):
    """Some rounds, in rising order. NaN marks a state that was never seen."""

    rounds: Integers
    states: Floats  # (rounds, robots, coordinates), or the stages packed
    times: Floats | None = None  # (rounds, robots): when each state was seen, in seconds
    points: Points | None = None  # (rounds, robots): where the robot then was, if robots move
    links: LinkState | None = None  # (rounds, links), if who counts can change
    driving: Sequence[ControlStep] = ()  # since the block before

    def part(self, rows: slice | Integers) -> "Block":
        """Without the driving, which keeps its own time."""
        times = None if self.times is None else self.times[rows]
        points = None if self.points is None else self.points[rows]
        links = self.links and LinkState(self.links.counts[rows], self.links.age[rows])
        return Block(self.rounds[rows], self.states[rows], times, points, links)

    def driven_to(self, row: int, timing: Timing) -> "Block":
        """With the driving cut off when that row's round was over."""
        end = self.rounds[row] * timing.period if self.times is None else np.nanmax(self.times[row])
        return self._replace(driving=[step for step in self.driving if step.time <= end + 1e-9])


def carried_forward(states: Floats) -> Floats:
    """The states, with each that was not seen replaced by that robot's last, if there is one."""
    rows = np.where(np.isnan(states[:, :, :1]), 0, np.arange(len(states)).reshape(-1, 1, 1))
    return np.take_along_axis(states, np.maximum.accumulate(rows), axis=0)
