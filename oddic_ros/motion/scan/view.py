"""One scan, as a range for each degree around the lidar, whatever beams it came with.

| The range is | Where the beam                                                   |
| ------------ | ---------------------------------------------------------------- |
| A distance   | Hit something. If that was too near to measure, it is range_min. |
| Infinity     | Gave no return, which lidars write as 0, infinity or NaN.        |
| Zero         | Tells nothing: it is out of view, or hit the robot itself.       |
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask, Points
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.scan.message import Scan

BEAMS = 360
DEGREE = math.tau / BEAMS
DIRECTIONS = np.exp(1j * DEGREE * np.arange(BEAMS))
# Some lidars give an error code in place of a range, as so many millimetres.
_LONGEST_CODE = 0.02
# More beams than this add nothing but work.
_MOST_BEAMS = 2**17
# The robot stands still for these first scans, and what is then within its body is its own.
_SCANS_TO_LEARN_FROM = 10
_NOISE = 0.06
_DEGREES_OF_JITTER = 2


class View(NamedTuple):
    time: float
    # The lidar's.
    pose: Pose
    ranges: Floats
    in_view: Mask
    # The beams that have ever reached something, and so are not shaded by the robot itself.
    is_proven: Mask
    range_min: float
    range_max: float
    # The radians between the lidar's beams, and those by which a turn may have smeared them.
    resolution: float
    blur: float

    def points(self, beams: Integers) -> Points:
        return np.asarray(
            self.pose.point + self.pose.heading * self.ranges[beams] * DIRECTIONS[beams]
        )

    def locate(self, points: Points) -> tuple[Integers, Floats]:
        """The beam that passes through each point, and the range at which it does."""
        offsets = (points - self.pose.point) / self.pose.heading
        beams = np.rint(np.arctan2(offsets.imag, offsets.real) / DEGREE).astype(np.int64)
        return beams % BEAMS, np.abs(offsets)


class ScanFilter:
    """Makes views of one lidar's scans, without the robot's own parts."""

    def __init__(self, body_radius: float) -> None:
        self._radius = body_radius
        self._scans = 0
        self._may_be_own = np.zeros(BEAMS, dtype=bool)
        self._is_proven = np.zeros(BEAMS, dtype=bool)

    def view(self, scan: Scan, mount: Pose, robot: Pose, time: float, blur: float) -> View:
        ranges, in_view = _by_degree(scan)
        is_too_near = ranges < scan.range_min
        ranges[is_too_near] = max(scan.range_min, _LONGEST_CODE)
        body = _ranges_of_the_body(mount, self._radius)
        if self._scans < _SCANS_TO_LEARN_FROM:
            self._scans += 1
            is_near = in_view & (is_too_near | (ranges < body))
            self._may_be_own |= ~least_around(~is_near, _DEGREES_OF_JITTER).astype(bool)
        ranges[~in_view | (self._may_be_own & (is_too_near | (ranges < body + _NOISE)))] = 0.0
        self._is_proven |= (ranges > 0) & (ranges < math.inf)
        limits = scan.range_min, scan.range_max, max(abs(scan.angle_increment), DEGREE), blur
        return View(time, robot.then(mount), ranges, in_view, self._is_proven, *limits)


def least_around(values: Floats | Mask, degrees: int) -> Floats:
    """For each beam, the least of the values within so many degrees of it."""
    return np.asarray(values[_windows(degrees)].min(axis=0))


@lru_cache(maxsize=4)
def _windows(degrees: int) -> Integers:
    return (np.arange(-degrees, degrees + 1)[:, np.newaxis] + np.arange(BEAMS)) % BEAMS


def _by_degree(scan: Scan) -> tuple[Floats, Mask]:
    """The nearest return in each degree, and whether any beam looks that way."""
    stride = -(-len(scan.ranges) // _MOST_BEAMS)
    given, first, step = scan.ranges[::stride], scan.angle_min, stride * scan.angle_increment
    with np.errstate(invalid="ignore"):
        is_return = ((given > _LONGEST_CODE) & (given < scan.range_max)) | (given == -math.inf)
        ranges = np.where(is_return, given, np.float32(math.inf))
    if (group := min(int(DEGREE / abs(step)), len(ranges))) > 1:
        ranges = np.minimum.reduceat(ranges, np.arange(0, len(ranges), group))
        first, step = first + step * (group - 1) / 2, step * group
    beams, in_view = _beams_for(first, step, len(ranges))
    return ranges[beams].min(axis=0).astype(float), in_view


@lru_cache(maxsize=8)
def _beams_for(first: float, step: float, count: int) -> tuple[Integers, Mask]:
    """Two for each degree, so that none is left out of beams that are over half a degree apart."""
    bearings = DEGREE * (np.arange(BEAMS) + np.array([[-0.25], [0.25]]))
    beams = ((bearings - first) * math.copysign(1, step) + abs(step) / 2) % math.tau // abs(step)
    # A whole turn may end a beam short of where it began.
    in_view = (beams < count).all(axis=0) | ((count + 2) * abs(step) >= math.tau)
    return np.minimum(beams, count - 1).astype(np.int64), in_view


@lru_cache(maxsize=8)
def _ranges_of_the_body(mount: Pose, radius: float) -> Floats:
    """The range at which each beam leaves the robot's own circle, or zero if it misses that."""
    centre = -mount.point / (mount.heading * DIRECTIONS)
    half_chord = np.sqrt(np.maximum(radius**2 - centre.imag**2, 0.0))
    return np.where(half_chord > 0, centre.real + half_chord, 0.0)
