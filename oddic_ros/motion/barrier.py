"""Safety: a control barrier function on the distance to each other robot and each wall.

A robot may close a gap no faster than in proportion to what is left of it. Both robots of a pair
keep that rule, so the gap never closes. Standing still always keeps it, and turning on the spot
moves no centre, so the filter only ever has to lower the forward speed.
"""

from collections.abc import Iterable, Iterator

from oddic_ros.motion.geometry import Pose, clamp, dot
from oddic_ros.motion.settings import Driving

# The share of a gap that one robot may close each second. Low enough for 0.2 s of delay.
_CLOSING_RATE = 1.0


def safe_speed(wanted: float, pose: Pose, others: Iterable[complex], driving: Driving) -> float:
    """`wanted` is not negative."""
    heading = pose.heading
    for direction, gap in _gaps(pose.point, others, driving):
        if (closing := dot(heading, direction)) > 0:
            wanted = min(wanted, _CLOSING_RATE * max(gap, 0.0) / closing)
    return wanted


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


def _gaps(
    point: complex, others: Iterable[complex], driving: Driving
) -> Iterator[tuple[complex, float]]:
    yield from walls(point, driving)
    for other in others:
        if distance := abs(other - point):
            yield (other - point) / distance, distance - driving.keep_apart
