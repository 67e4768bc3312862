"""Publishes nothing while it acts."""

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.registry import register_liar


@register_liar("crash")
class Crash(Disruption):
    @property
    def can_fall_silent(self) -> bool:
        return True

    def is_silent_in(self, round_number: int, /) -> bool:
        return bool(self.acts_in(round_number))
