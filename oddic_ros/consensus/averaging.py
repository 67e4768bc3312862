"""The step that the built-in rules have in common."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.method import Method, Step


@dataclass(kw_only=True)
class Averaging(Method):
    """Each step covers a share of the way to some mixture of the values that the robot has."""

    learning_rate: float

    def reach(self, own: Floats, low: Floats, high: Floats, /) -> tuple[Floats, Floats]:
        return self.towards(own, low), self.towards(own, high)

    def towards(self, own: Floats, target: Floats) -> Floats:
        return own + self.learning_rate * (target - own)

    def towards_kept(self, own: Floats, ordered: Floats, keep: Mask) -> Step:
        """`x += learning_rate * mean(kept - x)`. With nothing kept, `x` stays."""
        weights = keep.astype(float)
        pulls = ordered - own
        pulls *= weights
        count = np.maximum(np.add.reduce(weights), 1.0)
        return Step(own + self.learning_rate * (columns.total(pulls) / count), ordered, keep)


@dataclass(kw_only=True)
class Sifting(Averaging):
    """It remembers nothing, and chooses among each coordinate's values by their order."""

    @property
    def trust(self) -> Sequence[float]:
        return ()

    def for_one_coordinate(self) -> "Sifting":
        return self

    def step_one(
        self, own: float, heard: list[float], _missing: Sequence[bool], /
    ) -> tuple[float, list[float]]:
        return self.sift(own, sorted(heard))

    def sift(self, own: float, ordered: list[float], /) -> tuple[float, list[float]]:
        """The next value, and those that were kept."""
        raise NotImplementedError

    def towards_these(self, own: float, kept: list[float]) -> tuple[float, list[float]]:
        pull = 0.0
        # From Python 3.12, `sum` rounds otherwise than NumPy does.
        for each in kept:
            pull += each - own
        return own + self.learning_rate * (pull / (len(kept) or 1)), kept


def middle_of(ordered: list[float]) -> float:
    half, odd = divmod(len(ordered), 2)
    return ordered[half] if odd else (ordered[half - 1] + ordered[half]) * 0.5
