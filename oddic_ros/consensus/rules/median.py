"""The simplest safe rule: a robot moves towards the median of what it hears."""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Sifting, middle_of
from oddic_ros.consensus.method import NO_MINORITY, Step, strict_minority
from oddic_ros.consensus.registry import register_rule


@register_rule("median")
@dataclass(kw_only=True)
class Median(Sifting):
    title = "Median"
    remembers = False
    can_split = True
    too_many_liars = NO_MINORITY
    learning_rate: float
    min_neighbours: int

    @property
    def fewest_neighbours(self) -> int:
        return self.min_neighbours

    def liars_withstood(self, in_degree: int, /) -> int:
        return strict_minority(in_degree)

    def step(self, own: Floats, heard: Floats, _missing: Mask | None, /) -> Step:
        ordered = columns.sort(heard)
        rank = np.arange(len(ordered)).reshape(-1, 1, 1)
        keep = np.broadcast_to(np.abs(2 * rank + 1 - len(ordered)) <= 1, ordered.shape)
        return Step(self.towards(own, columns.median(ordered)), ordered, keep)

    def sift(self, own: float, ordered: list[float], /) -> tuple[float, list[float]]:
        kept = ordered[(len(ordered) - 1) // 2 : len(ordered) // 2 + 1]
        return own + self.learning_rate * (middle_of(ordered) - own), kept
