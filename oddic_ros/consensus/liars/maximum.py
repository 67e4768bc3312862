"""Publishes the highest compliant value."""

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack
from oddic_ros.consensus.registry import register_liar


@register_liar("maximum")
class Maximum(Attack):
    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return ordered[..., -1, :]
