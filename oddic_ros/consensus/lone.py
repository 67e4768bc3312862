"""One robot's step, on the tuples that messages carry.

For so few numbers NumPy's overhead is most of the cost, so rules that can do without it do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.averaging import Sifting
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.rule import Rule
from oddic_ros.settings import Vector

# With more coordinates or neighbours, arrays are quicker.
_MOST_PLAIN_NUMBERS = 60


class Move(NamedTuple):
    value: Vector
    # For each neighbour, whether any of its coordinates was left out.
    filtered: list[bool]
    trust: Floats | None = None


class LoneFollower:
    def __init__(self, rule: Rule, angles: Angles) -> None:
        self._follower = Follower(rule, angles)
        self._fewest_neighbours = rule.fewest_neighbours
        self._sifting = rule.method if isinstance(rule.method, Sifting) and not angles else None

    def step(self, own: Vector, heard: Sequence[Vector | None]) -> Move:
        """The robot's own value stands in for each that is missing."""
        filled = [each or own for each in heard]
        is_few = self._fewest_neighbours <= len(heard) <= _MOST_PLAIN_NUMBERS // len(own)
        if self._sifting and is_few:
            return _sifted(self._sifting, own, filled)
        values = np.array(filled).reshape(len(heard), len(own))
        missing = np.array([[each is None] for each in heard]) if None in heard else None
        step = self._follower.step_alone(np.array(own), values, missing)
        return Move(tuple(step.value.tolist()), step.filtered(filled), step.trust)


def _sifted(method: Sifting, own: Vector, heard: Sequence[Vector]) -> Move:
    value, filtered = [], [False] * len(heard)
    for coordinate, start in enumerate(own):
        column = [each[coordinate] for each in heard]
        moved, kept = method.step_one(start, sorted(column))
        value.append(moved)
        for neighbour, each in enumerate(column):
            if each not in kept:
                filtered[neighbour] = True
    return Move(tuple(value), filtered)
