"""How much ground a robot has given up for its peers. Their word can cost it only so much."""

import math

from oddic_ros.motion.geometry import clamp, dot

FURTHEST_PUSHED = 0.5
# The rest is for the error that a robot parks with, on either side of its slot.
MOST_GIVEN = 0.8 * FURTHEST_PUSHED
# A base with a dead band stops this many metres short of any limit.
_NEARLY = 0.06


class YieldLimit:
    def __init__(self) -> None:
        self._last: complex | None = None
        self._given = 0.0
        self._to_goal = 0j

    def reset(self) -> None:
        """Someone else has moved the robot."""
        self._last, self._given = None, 0.0

    def follow(self, here: complex, goal: complex) -> None:
        """Only the robot's own steps count, so a slot that moves off uses nothing up."""
        if self._last is not None:
            given = self._given + abs(goal - here) - abs(goal - self._last)
            # A slot that catches up with the robot makes good what was given.
            self._given = clamp(given, 0.0, abs(goal - here))
        self._last, self._to_goal = here, goal - here

    def room(self, heading: complex) -> float:
        """The metres along this heading to the circle about the goal that it must stay in."""
        distance, along = abs(self._to_goal), dot(self._to_goal, heading)
        radius = distance + max(MOST_GIVEN - self._given, 0.0)
        return along + math.sqrt(max(radius**2 - distance**2 + along**2, 0.0))

    def holds_back(self, wish: complex) -> bool:
        return self._given > MOST_GIVEN - _NEARLY and dot(wish, self._to_goal) < 0
