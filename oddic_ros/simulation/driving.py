"""The drivers' own pilots on ideal wheels, following the states of a simulated run."""

import math
from collections.abc import Iterator

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.settings import CONTROL_PERIOD
from oddic_ros.record.block import Block
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion


class DrivenFleet:
    def __init__(self, scenario: Scenario, motion: Motion) -> None:
        self.poses = list(motion.poses.values())
        self._pilots = [
            Pilot(motion.driving, motion.place_of(name, has_slot=name in scenario.compliant))
            for name in scenario.robots
        ]
        self._period = scenario.timing.period
        self._ticks = 0

    def follow(self, block: Block) -> Iterator[tuple[float, list[Pose]]]:
        """The time and every robot's pose at each control step, through the block's last round."""
        for number, values in zip(block.rounds.tolist(), block.states.tolist(), strict=True):
            published_at = number * self._period
            while self._ticks <= math.floor(published_at / CONTROL_PERIOD + 1e-9):
                now = round(self._ticks * CONTROL_PERIOD, 9)
                yield now, self.poses
                self._drive(now)
            for pilot, value in zip(self._pilots, values, strict=True):
                pilot.aim(value, published_at)

    def _drive(self, now: float) -> None:
        points = [pose.point for pose in self.poses]
        moved = []
        for index, (pilot, pose) in enumerate(zip(self._pilots, self.poses, strict=True)):
            # The command comes from the step before's poses, as it does over a network.
            moved.append(pose.after(pilot.command(now), CONTROL_PERIOD))
            pilot.locate(pose, now)
            pilot.peers = points[:index] + points[index + 1 :]
        self.poses = moved
        self._ticks += 1
