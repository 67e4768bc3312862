"""A whole run in memory, for a program that wants its arrays."""

from collections import defaultdict

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.roster import Roster
from oddic_ros.simulation.block import Block

_ROUNDING = 1e-9


class History:
    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._period = roster.scenario.timing.period if roster.scenario else 0.0
        self._blocks: list[Block] = []
        self._tracks: dict[int, list[tuple[float, ...]]] = defaultdict(list)

    def add(self, block: Block) -> None:
        # A copy, so that the stages behind the values can be freed.
        values = self._roster.messages.values(block.states).copy()
        if len(block.rounds):
            self._blocks.append(Block(block.rounds, values, block.times))
        for time, poses, _ in block.driving:
            for robot, pose in enumerate(poses):
                self.locate(time, robot, pose)

    def locate(self, time: float, robot: int, pose: Pose) -> None:
        """`time` is on the clock of the blocks' times, and does not go back."""
        self._tracks[robot].append((time, *pose))

    def arrays(self, rounds: Integers | None = None) -> tuple[Integers, Floats, Floats | None]:
        """The rounds, the states, and where each robot then was. By default, the rounds seen."""
        if rounds is None:
            rounds = np.concatenate([block.rounds for block in self._blocks])
        shape = len(rounds), len(self._roster.robots)
        states = np.full((*shape, self._roster.messages.dimension), np.nan)
        times = np.full(len(rounds), np.nan)
        for block in self._blocks:
            rows, seen_at = np.searchsorted(rounds, block.rounds), block.times
            states[rows] = block.states
            times[rows] = (
                block.rounds * self._period if seen_at is None else np.fmax.reduce(seen_at, 1)
            )
        poses = np.full((*shape, 3), np.nan)
        for robot, listed in self._tracks.items():
            track = np.array(listed)
            latest = np.searchsorted(track[:, 0], times + _ROUNDING, side="right") - 1
            is_known = (latest >= 0) & ~np.isnan(times)
            poses[is_known, robot] = track[latest[is_known], 1:]
        return rounds, states, poses if self._tracks else None
