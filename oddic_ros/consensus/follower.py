"""Robots that follow a rule round after round.

A rule sees each angle within half a turn of the robot's own. Compliant angles that fit in a half
circle then lie on a line in their true order, so whatever the rule guarantees on a line holds.
"""

import copy
import math

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import circle
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.rule import Rule


class Follower:
    """For a fixed group of robots, which hear equally many."""

    def __init__(self, rule: Rule, angles: Angles = ()) -> None:
        self._method = rule.new_method()
        self._fewest_neighbours = rule.fewest_neighbours
        self._angles = angles
        # A rule that remembers must not see its own angle jump by a turn.
        self._last_unwrapped: Floats | None = None

    def repeated(self, times: int) -> "Follower":
        """A lone robot's past for that many robots, on which to try out what might have been."""
        twin = copy.copy(self)
        twin._method = self._method.repeated(times)
        return twin

    def reach(self, own: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats] | None:
        """The box in which a step ends if every value is within this one, where that is known."""
        return self._method.reach(own, low, high)

    def step(self, own: Floats, heard: Floats, missing: Mask | None = None) -> Step:
        """`own` is (robots, coordinates), and `heard` is (neighbours, robots, coordinates)."""
        if len(heard) < self._fewest_neighbours or not own.size:
            return Step(circle.wrapped(own, self._angles))
        if self._angles:
            return self._step_on_circle(own, heard, missing)
        return self._step_on_line(own, heard, missing)

    def step_alone(self, own: Floats, heard: Floats, missing: Mask | None = None) -> Step:
        """The same for one robot, whose arrays have no axis of robots."""
        absent = None if missing is None else missing[:, np.newaxis]
        taken = self.step(own[np.newaxis], heard[:, np.newaxis], absent)
        return Step(taken.value[0], *taken[1:])

    def _step_on_line(self, own: Floats, heard: Floats, missing: Mask | None) -> Step:
        if missing is not None:
            # Dropping a missing neighbour would shrink the majority that outvotes the liars.
            heard = np.where(missing, own, heard)
        return self._method.step(own, heard, missing)

    def _step_on_circle(self, own: Floats, heard: Floats, missing: Mask | None) -> Step:
        angles = self._angles
        # On this grid a tie, as between the two middle values, is exact wherever the fleet faces.
        start, heard = circle.coarse(own, angles), circle.coarse(heard, angles)
        if self._last_unwrapped is not None:
            start = circle.near(start, self._last_unwrapped, angles)
        heard = circle.near(heard, start, angles)
        # An angle dead opposite lies on neither side, and rounding must not choose one.
        is_opposite = np.zeros(heard.shape, dtype=bool)
        is_opposite[..., angles] = np.abs(heard - start)[..., angles] > math.pi - circle.BLUR
        if is_opposite.any():
            missing = is_opposite if missing is None else missing | is_opposite
        step = self._step_on_line(start, heard, missing)
        if self._method.remembers:
            self._last_unwrapped = step.value
        value = circle.wrapped(np.where(step.value == start, own, step.value), angles)
        return step._replace(value=value, heard=heard)
