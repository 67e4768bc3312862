"""The paper's noise, on one side of the centre."""

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import CENTRE, SCALE, Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting

_REACH = 0.9


@register_liar("noise")
class Noise(Signal):
    from_the_fleet = ("centre", "scale", "seed")
    centre: Vector = setting(CENTRE, broadcast=True)
    scale: Vector = setting(SCALE, broadcast=True)
    side: str = setting(
        "Above the centre, below it, or one of the two drawn once.",
        "above",
        choices=("above", "below", "random"),
    )
    seed: int = setting("Default: drawn from the scenario's seed.", at_least=0, at_most=2**32 - 1)

    def _at(self, t: Integers) -> Floats:
        dimension = len(self.centre)
        shares = draws.uniform_at(self.seed, t * dimension + np.arange(dimension))
        heads = draws.uniform_at(self.seed, np.zeros(1, dtype=np.int64))[0] < 0.5
        sign = -1 if self.side == "below" or (self.side == "random" and heads) else 1
        reach: Floats = sign * _REACH * np.array(self.scale)
        return reach * shares + self.centre
