"""One robot's step, on the tuples that messages carry.

For so few numbers NumPy's overhead is most of the cost, so rules that can do without it do.
"""

from collections.abc import Sequence

import numpy as np

from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.method import NO_STEP
from oddic_ros.consensus.rule import Rule
from oddic_ros.settings import Vector

# With more coordinates or neighbours, arrays are quicker.
_MOST_PLAIN_NUMBERS = 40

# The next value, and for each neighbour whether any of its coordinates was left out.
Move = tuple[Vector, list[bool]]


class LoneFollower:
    def __init__(self, rule: Rule, angles: Angles, in_degree: int, dimension: int) -> None:
        self._follower = Follower(rule, angles)
        self._last_step = NO_STEP
        is_few = rule.fewest_neighbours <= in_degree <= _MOST_PLAIN_NUMBERS // dimension
        plain = (rule.method.for_one_coordinate() for _ in range(dimension))
        self._coordinates = list(filter(None, plain)) if is_few and not angles else []

    @property
    def trust(self) -> list[float]:
        """The least in each neighbour, if the rule has a notion of it."""
        by_neighbour = zip(*(each.trust for each in self._coordinates), strict=True)
        return list(map(min, by_neighbour)) or self._last_step.least_trust()

    def step(self, own: Vector, heard: Sequence[Vector | None]) -> Move:
        """The robot's own value stands in for each that is missing."""
        missing = [each is None for each in heard]
        filled = [each or own for each in heard]
        if not self._coordinates:
            return self._step_on_arrays(own, filled, missing)
        value, filtered = [], [False] * len(heard)
        for index, coordinate in enumerate(self._coordinates):
            column = [each[index] for each in filled]
            moved, kept = coordinate.step_one(own[index], column, missing)
            value.append(moved)
            for neighbour, each in enumerate(column):
                if each not in kept:
                    filtered[neighbour] = True
        return tuple(value), filtered

    def _step_on_arrays(self, own: Vector, filled: list[Vector], missing: list[bool]) -> Move:
        values = np.array(filled).reshape(len(filled), len(own))
        mask = np.array(missing)[:, np.newaxis] if any(missing) else None
        self._last_step = step = self._follower.step_alone(np.array(own), values, mask)
        return tuple(step.value.tolist()), step.filtered(filled)
