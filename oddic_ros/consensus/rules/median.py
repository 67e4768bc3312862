"""The simplest safe rule: a robot moves towards the median of what it hears."""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.families import MedianBased
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.registry import register_rule


@register_rule("median")
@dataclass(kw_only=True)
class Median(MedianBased):
    title = "Median"
    can_split = True

    def step(self, own: Floats, heard: Floats, _missing: Mask | None, /) -> Step:
        ordered = columns.sort(heard)
        rank = np.arange(len(ordered)).reshape(-1, 1, 1)
        keep = np.broadcast_to(np.abs(2 * rank + 1 - len(ordered)) <= 1, ordered.shape)
        return Step(self.towards(own, columns.median(ordered)), ordered, keep)
