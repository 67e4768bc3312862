"""Holds one value."""

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting


@register_liar("constant")
class Constant(Signal):
    from_the_fleet = ("value",)
    value: Vector = setting("The value held. Default: its initial value.")

    def _at(self, t: Integers) -> Floats:
        return np.tile(np.array(self.value, dtype=float), (len(t), 1))
