"""ODDI-C, from Bouis, Lowe, Clark and Macdonald. docs/algorithm.md lists the corrections.

A robot keeps the values that are no further from their median than it is itself, and that are no
Hampel outliers. It then moves towards their mean.
"""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Sifting, middle_of
from oddic_ros.consensus.method import NO_MINORITY, Step, strict_minority
from oddic_ros.consensus.registry import register_rule

# Three standard deviations, as estimated from the median absolute deviation.
HAMPEL_LIMIT = 3 * 1.4826
# Up to this rate, a step ends between the robot's value and the median.
_SAFE_LEARNING_RATE = 0.5


@register_rule("oddic")
@dataclass(kw_only=True)
class OddiC(Sifting):
    title = "ODDI-C"
    remembers = False
    can_split = True
    holds_at_a_tie = True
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
        middle = columns.median(ordered)
        deviations = ordered - middle
        np.abs(deviations, out=deviations)
        outlying = HAMPEL_LIMIT * columns.median_deviation(deviations)
        keep = deviations <= np.minimum(np.abs(own - middle), outlying)
        return self.towards_kept(own, ordered, keep)

    def sift(self, own: float, ordered: list[float], /) -> tuple[float, list[float]]:
        return self.towards_these(own, near_median(own, ordered))

    def warnings(self) -> list[str]:
        if self.learning_rate <= _SAFE_LEARNING_RATE:
            return []
        return [
            f"a learning_rate above {_SAFE_LEARNING_RATE} voids ODDI-C's guarantee: liars can take "
            "a robot out of the honest range"
        ]


def near_median(own: float, ordered: list[float]) -> list[float]:
    middle = middle_of(ordered)
    outlying = HAMPEL_LIMIT * middle_of(sorted([abs(each - middle) for each in ordered]))
    radius = min(abs(own - middle), outlying)
    return [each for each in ordered if abs(each - middle) <= radius]
