"""The plain mean, as a baseline. One liar can lead it anywhere."""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Sifting
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.registry import register_rule


@register_rule("mean")
@dataclass(kw_only=True)
class Mean(Sifting):
    title = "Mean"
    remembers = False
    fewest_neighbours = 1
    learning_rate: float

    def liars_withstood(self, _in_degree: int, /) -> int:
        return 0

    def step(self, own: Floats, heard: Floats, _missing: Mask | None, /) -> Step:
        # Sorted, so that the order of the neighbours cannot change the sum's last bit.
        ordered = columns.sort(heard)
        return Step(self.towards_kept(own, ordered, np.ones(ordered.shape, dtype=bool)).value)

    def sift(self, own: float, ordered: list[float], /) -> tuple[float, list[float]]:
        return self.towards_these(own, ordered)
