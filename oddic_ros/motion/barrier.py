"""Safety: a control barrier function on the distance to each other robot and each wall.

A robot drives no faster than lets it stop within its share of every gap. Both robots of a pair
keep that rule, so the gap never closes. Standing still always keeps it, and turning on the spot
moves no centre, so the filter only ever has to lower the forward speed.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from oddic_ros.motion.geometry import clamp, dot
from oddic_ros.motion.settings import Driving


class Neighbour(NamedTuple):
    # The nearest that another robot may be, and the way that it faces if that is known.
    point: complex
    heading: complex = 0j


def room_ahead(
    point: complex, headings: Iterable[complex], others: Iterable[Neighbour], driving: Driving
) -> float:
    """The metres that a robot may go along any of these headings."""
    room = math.inf
    for direction, gap in _shares(point, others, driving):
        for heading in headings:
            if (closing := dot(heading, direction)) > 0:
                room = min(room, max(gap, 0.0) / closing)
    return room


def walls(point: complex, driving: Driving) -> Iterator[tuple[complex, float]]:
    """The direction of each wall, and the room left between it and the robot's body."""
    if driving.arena:
        x_min, y_min, x_max, y_max = driving.arena
        radius = driving.keep_apart / 2
        yield -1, point.real - x_min - radius
        yield -1j, point.imag - y_min - radius
        yield 1, x_max - point.real - radius
        yield 1j, y_max - point.imag - radius


def within_arena(point: complex, driving: Driving) -> complex:
    if not driving.arena:
        return point
    x_min, y_min, x_max, y_max = driving.arena
    radius = driving.keep_apart / 2
    return complex(
        clamp(point.real, x_min + radius, x_max - radius),
        clamp(point.imag, y_min + radius, y_max - radius),
    )


def _shares(
    point: complex, others: Iterable[Neighbour], driving: Driving
) -> Iterator[tuple[complex, float]]:
    yield from walls(point, driving)
    for other, heading in others:
        if distance := abs(other - point):
            direction = (other - point) / distance
            # One that faces away must turn round before it can use its half.
            share = (1 + max(dot(heading, direction), 0.0)) / 2
            yield direction, share * (distance - driving.keep_apart)
