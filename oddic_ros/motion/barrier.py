"""Safety: a control barrier function on the distance to each robot, wall and obstacle.

A robot drives no faster than lets it stop within its share of every gap. Both robots of a pair
keep that rule, so the gap never closes. Standing still always keeps it, so the filter only ever
has to lower the speed, and to put off a turn until the robot has slowed. Each source of gaps can
only restrict it further, so nothing that a peer says makes a robot drive into what it sees.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from oddic_ros.motion.geometry import clamp, dot
from oddic_ros.motion.settings import Driving

# The direction of something, and the metres that a robot may go towards it.
Gap = tuple[complex, float]


class Neighbour(NamedTuple):
    # The nearest that another robot may be, and the way that it faces if that is known.
    point: complex
    heading: complex = 0j


def room_ahead(headings: Iterable[complex], gaps: Iterable[Gap]) -> float:
    """The metres that a robot may go along any of these headings."""
    room, turns = math.inf, [heading.conjugate() for heading in headings]
    for direction, gap in gaps:
        for turn in turns if gap < room else ():
            if (closing := (turn * direction).real) > 0 and gap < room * closing:
                room = max(gap, 0.0) / closing
    return room


def turn_within(turn: float, heading: complex, rolling: float, gaps: Iterable[Gap]) -> float:
    """A robot that will roll on for so many metres does not turn into a gap that is too short."""
    ahead = (each for each in gaps if turn * dot(1j * heading, each[0]) > 0)
    return turn if rolling <= room_ahead((heading,), ahead) else 0.0


def robots(point: complex, others: Iterable[Neighbour], driving: Driving) -> Iterator[Gap]:
    for other, heading in others:
        if distance := abs(other - point):
            direction = (other - point) / distance
            # One that faces away must turn round before it can use its half.
            share = (1 + max(dot(heading, direction), 0.0)) / 2
            yield direction, share * (distance - driving.keep_apart)


def obstacles(point: complex, outlines: Iterable[complex], driving: Driving) -> Iterator[Gap]:
    for other in outlines:
        if distance := abs(other - point):
            yield (other - point) / distance, distance - driving.keep_clear


def walls(point: complex, driving: Driving) -> Iterator[Gap]:
    """The direction of each wall, and the room left between it and the robot's body."""
    if driving.floor:
        x_min, y_min, x_max, y_max = driving.floor
        yield -1, point.real - x_min
        yield -1j, point.imag - y_min
        yield 1, x_max - point.real
        yield 1j, y_max - point.imag


def within_arena(point: complex, driving: Driving) -> complex:
    if not driving.floor:
        return point
    x_min, y_min, x_max, y_max = driving.floor
    return complex(clamp(point.real, x_min, x_max), clamp(point.imag, y_min, y_max))
