"""Keeps a number of standard deviations from the compliant mean."""

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import setting


@register_liar("deviation")
class Deviation(Attack):
    multiple: float = setting("Standard deviations above the honest mean.", 1.5)

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return np.asarray(ordered.mean(axis=-2) + self.multiple * ordered.std(axis=-2))
