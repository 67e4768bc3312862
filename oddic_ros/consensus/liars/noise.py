"""The paper's noise, on one side of the centre."""

from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import CENTRE, SCALE, Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting

_REACH = 0.9


@register_liar("noise")
@dataclass(frozen=True, kw_only=True)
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
        draws = _uniform(self.seed, t * dimension + np.arange(dimension))
        heads = _uniform(self.seed, np.zeros(1, dtype=np.int64))[0] < 0.5
        sign = -1 if self.side == "below" or (self.side == "random" and heads) else 1
        reach: Floats = sign * _REACH * np.array(self.scale)
        return reach * draws + self.centre


def _uniform(seed: int, counters: Integers) -> Floats:
    """SplitMix64: any draw can be had directly, and is the same on every host and version."""
    mixed = (counters.astype(np.uint64) + np.uint64(seed << 32)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return np.asarray((mixed >> np.uint64(11)).astype(np.float64) / 2.0**53)
