"""MSR, the mean of a reduced subsequence: the rival in the paper of ODDI-C.

A robot drops the `max_faults` highest values above its own and the `max_faults` lowest below it.
It then moves towards the mean of the rest.
"""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Sifting
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.registry import register_rule


@register_rule("msr")
@dataclass(kw_only=True)
class Msr(Sifting):
    title = "MSR"
    remembers = False
    too_many_liars = "more than max_faults liars"
    learning_rate: float
    max_faults: int

    @property
    def fewest_neighbours(self) -> int:
        return self.max_faults + 1

    def liars_withstood(self, _in_degree: int, /) -> int:
        return self.max_faults

    def step(self, own: Floats, heard: Floats, _missing: Mask | None, /) -> Step:
        ordered, dropped = columns.sort(heard), self.max_faults
        keep = np.ones(ordered.shape, dtype=bool)
        first_high = max(len(ordered) - dropped, 0)
        keep[:dropped] = ordered[:dropped] >= own
        keep[first_high:] &= ordered[first_high:] <= own
        return self.towards_kept(own, ordered, keep)

    def sift(self, own: float, ordered: list[float], /) -> tuple[float, list[float]]:
        dropped, first_high = self.max_faults, len(ordered) - self.max_faults
        kept = [
            each
            for rank, each in enumerate(ordered)
            if (rank >= dropped or each >= own) and (rank < first_high or each <= own)
        ]
        return self.towards_these(own, kept)

    def doubt(self, in_degree: int, /) -> str | None:
        if in_degree < 2 * self.max_faults:
            return "hear fewer than twice max_faults robots, so MSR may not agree"
        return None
