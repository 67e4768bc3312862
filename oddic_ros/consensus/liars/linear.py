"""The paper's steady drift."""

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import CENTRE, Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting


@register_liar("linear")
class Linear(Signal):
    from_the_fleet = ("centre",)
    centre: Vector = setting(CENTRE, broadcast=True)
    gradient: Vector = setting("The paper's m: the change each round.", (0.1,), broadcast=True)

    def _at(self, t: Integers) -> Floats:
        drift: Floats = np.array(self.gradient) * t
        return drift + self.centre
