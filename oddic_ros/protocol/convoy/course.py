"""What a robot of a convoy tells its driver each round: the posture, and how it is changing."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.protocol.convoy.settings import FURTHEST

# A driver may drive on through one lost message, but not through a round that is held up.
_HORIZON_IN_ROUNDS = 2.5
_SHORTEST_HORIZON = 0.25


class Course(NamedTuple):
    x: float
    y: float
    heading: float
    shape: float
    x_rate: float
    y_rate: float
    heading_rate: float
    # The seconds for which those rates may be trusted.
    horizon: float

    def slot(self, offset: complex, seconds: float) -> tuple[complex, complex]:
        """Where the slot is that much later, and its velocity."""
        ahead, rate = min(seconds, self.horizon), complex(self.x_rate, self.y_rate)
        posture = Posture(self.x, self.y, self.heading + self.heading_rate * ahead)
        swing = 1j * self.heading_rate * offset * cmath.rect(1.0, posture.heading)
        return posture.slot(offset) + rate * ahead, rate + swing if seconds <= self.horizon else 0j


def course_after(
    earlier: Sequence[float], later: Sequence[float], dimension: int, seconds: float
) -> Course | None:
    """From a robot's stages in two rounds, `seconds` apart. None if its output is stale."""
    if math.isnan(later[-1]):
        return None
    # The last stage but one is the next round's output.
    stage = slice(-2 * dimension, -dimension)
    before, after = Posture(*earlier[stage]), Posture(*later[stage])
    x, y, heading, _ = ((b - a) / seconds for a, b in zip(before, after, strict=True))
    rates = (0.0, 0.0, 0.0) if math.isnan(x) else (x, y, heading)
    horizon = max(_HORIZON_IN_ROUNDS * seconds, _SHORTEST_HORIZON)
    return Course(*Posture(*later[-dimension:]), *rates, horizon)


def parse_course(data: Sequence[float]) -> Course | None:
    is_sound = len(data) == len(Course._fields) and all(abs(each) <= FURTHEST for each in data)
    return Course(*data) if is_sound else None
