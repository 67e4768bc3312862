"""Stays just inside the filter that ODDI-C would give a robot which heard the whole fleet."""

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack, quantile
from oddic_ros.consensus.registry import register_liar
from oddic_ros.consensus.rules.oddic import HAMPEL_LIMIT
from oddic_ros.settings import setting


@register_liar("inside")
class Inside(Attack):
    share: float = setting(
        "The share of robots whose filter it stays inside.", 0.5, above=0, at_most=1
    )

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        middle = quantile(ordered, 0.5)
        distances = np.sort(np.abs(ordered - middle[..., np.newaxis, :]), axis=-2)
        radius = np.minimum(
            quantile(distances, 1 - self.share), HAMPEL_LIMIT * quantile(distances, 0.5)
        )
        return np.asarray(middle + 0.99 * radius)
