"""Starts at the compliant median, and leads it by a little more each round."""

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack, quantile
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting


@register_liar("creep")
class Creep(Attack):
    from_the_fleet = ("rate",)
    rate: Vector = setting(
        "The lead gained each round. Default: a 1000th of the scale.", broadcast=True
    )

    def _lie(self, round_number: int, ordered: Floats, /) -> Floats:
        return np.asarray(
            quantile(ordered, 0.5) + np.array(self.rate) * (round_number - self.start + 1)
        )
