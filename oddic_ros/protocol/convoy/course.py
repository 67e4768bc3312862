"""What a robot of a convoy tells its driver each round: the posture, and how it is changing."""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.protocol.convoy.settings import FURTHEST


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


def parse_course(data: Sequence[float]) -> Course | None:
    is_sound = len(data) == len(Course._fields) and all(abs(each) <= FURTHEST for each in data)
    return Course(*data) if is_sound else None
