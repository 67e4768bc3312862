"""Sits in the middle of the upper or the lower half of the fleet."""

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack, quantile
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import setting


@register_liar("split")
class Split(Attack):
    from_the_fleet = ("side",)
    side: str = setting(
        "Default: the side on which its listeners start.", choices=("above", "below")
    )

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return quantile(ordered, 0.75 if self.side == "above" else 0.25)
