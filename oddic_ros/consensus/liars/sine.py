"""The paper's sine wave."""

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import CENTRE, SCALE, Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting


@register_liar("sine")
class Sine(Signal):
    from_the_fleet = ("centre", "scale")
    centre: Vector = setting(CENTRE, broadcast=True)
    scale: Vector = setting(SCALE, broadcast=True)
    amplitude: float = setting("The paper's A, as a share of the scale.", 0.5)
    frequency: float = setting("The paper's omega, in radians a round.", 0.3)
    phase: float = setting("The paper's s_x, in radians.", 0.0)
    offset: float = setting("The paper's s_y, added to the centre.", 0.0)

    def _at(self, t: Integers) -> Floats:
        wave = np.sin(self.frequency * t + self.phase)
        swing: Floats = self.amplitude * np.array(self.scale) * wave
        return np.asarray(np.array(self.centre) + self.offset + swing)
