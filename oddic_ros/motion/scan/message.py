"""A `LaserScan`, read from the bytes of its message, and how old it is."""

import math
import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from oddic_ros.errors import BadInputError
from oddic_ros.motion.wire import aligned, read_header

SCAN_TYPE = "sensor_msgs/msg/LaserScan"
# Many drivers repeat the first beam at the end of a turn, and some a few more.
_WIDEST_VIEW = 1.05 * math.tau
_COARSEST = math.radians(15)
# Clocks that are kept in step still differ by this many seconds.
_CLOCK_ERROR = 0.2


class Scan(NamedTuple):
    time: float
    frame: str
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    ranges: NDArray[Any]

    def mirrored(self) -> "Scan":
        """As a lidar that hangs upside down would have taken it, had it stood upright."""
        return self._replace(angle_min=-self.angle_min, angle_increment=-self.angle_increment)


def read_scan(raw: bytes) -> Scan:
    """The ranges are not copied, so a long scan costs no more than a short one."""
    try:
        order, body, stamp, frame, end = read_header(raw)
        start = aligned(end, 4)
        first, _, step, _, _, low, high, count = struct.unpack_from(f"{order}7fI", body, start)
        ranges = np.frombuffer(body, f"{order}f4", count, start + 32)
    except (struct.error, ValueError):
        raise BadInputError("is damaged") from None
    if count < 2:
        raise BadInputError("has no beams")
    if not (abs(first) < 100 and 0 < abs(step) <= min(_WIDEST_VIEW / (count - 1), _COARSEST)):
        raise BadInputError(f"has {count} beams that are {step:g} rad apart, from {first:g} rad")
    if not 0 <= low < high:
        raise BadInputError(f"has ranges from {low:g} to {high:g} m")
    return Scan(stamp, frame, first, step, low, high, ranges)


class Ages:
    """How old poses and scans are on arrival. A robot may stamp both by a clock of its own."""

    def __init__(self, latest_pose: float) -> None:
        """A pose that seems more than `latest_pose` seconds late was stamped by another clock."""
        self._latest_pose = latest_pose
        self._skew = 0.0

    def of_pose(self, stamp: float, clock: float) -> float:
        age = clock - stamp
        self._skew = 0.0 if -_CLOCK_ERROR <= age <= self._latest_pose else age
        return max(age - self._skew, 0.0)

    def of_scan(self, stamp: float, clock: float) -> float:
        """Below zero if no clock explains the stamp. One that is not stamped counts as new."""
        ages = [clock - stamp, clock - stamp - self._skew] if stamp else [0.0]
        return min((max(age, 0.0) for age in ages if age >= -_CLOCK_ERROR), default=ages[0])
