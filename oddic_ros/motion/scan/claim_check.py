"""Whether a peer's body is where it says. Only free space counts against it.

A look is *empty* if the beams pass through every place where an honest peer with that claim could
be. One that is hidden, far off or out of view therefore proves nothing. Enough empty looks in a
row refute the claim, and the peer is disbelieved until returns have long borne it out again.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Integers
from oddic_ros.motion.geometry import clamp
from oddic_ros.motion.scan.view import BEAMS, DEGREE, DIRECTIONS, View
from oddic_ros.motion.settings import Driving

# By how much two honest poses may disagree: in metres, and in radians as seen from the robot.
_POSE_ERROR = 0.1
_HEADING_ERROR = 0.06
# The beam may meet nothing of a robot but its lidar, which is this many metres wide.
_NARROWEST_BODY = 0.06
# A dark body may give no return beyond this share of the range.
_SURE_RANGE = 0.6
_LOOKS_TO_REFUTE = 5
# So many beams that should have hit the body are not all lost by chance.
_BEAMS_TO_REFUTE = 20
# A post that is too near to give a return shades less than this many radians.
_WIDEST_SHADE = 0.35
_SECONDS_TO_REDEEM = 10.0
_METRES_AT_REST = 0.03
# In body radii: no other robot's centre is nearer to the lidar than this.
_NEAREST = 1.5


class _Run(NamedTuple):
    """Empty looks in a row."""

    began_at: float
    first_bearing: float
    looks: int = 0
    # Those that should have hit the body, and the radians that the claim has swept over.
    beams: float = 0.0
    swept: float = 0.0

    def longer(self, view: View, distance: float, bearing: float) -> "_Run":
        return self._replace(
            looks=self.looks + 1,
            beams=self.beams + _NARROWEST_BODY / max(distance * view.resolution, 1e-9),
            swept=max(self.swept, abs(math.remainder(bearing - self.first_bearing, math.tau))),
        )


class ClaimCheck:
    def __init__(self, driving: Driving) -> None:
        self.is_refuted = False
        self._driving = driving
        self._borne_out_since = math.inf
        self._rested_at, self._moved_at = complex(math.inf), 0.0
        self._run: _Run | None = None

    def look(self, view: View, claim: complex, doubt: float, age: float) -> None:
        """`doubt` is in metres, and `age` the seconds by which the claim is newer than the view."""
        offset, delay = (claim - view.pose.point) / view.pose.heading, max(age, self._driving.lag)
        distance, bearing = cmath.polar(offset)
        error = _POSE_ERROR + doubt + distance * (_HEADING_ERROR + view.blur)
        error += self._unseen_travel(claim, view.time, delay)
        run, self._run = self._run, None
        # Nearly every claim is settled by its middle beam.
        is_met = 0 < view.ranges[round(bearing / DEGREE) % BEAMS] < distance + error
        if (is_met and not self.is_refuted) or not self._would_see(view, distance, error):
            return
        beams = _beams_through(distance, bearing, error, self._driving.body_radius)
        ranges, centre = view.ranges[beams], offset / DIRECTIONS[beams]
        beyond = centre.real + np.sqrt(np.maximum(error**2 - centre.imag**2, 0.0))
        if ((ranges > 0) & (ranges < beyond)).any() or not view.in_view[beams].all():
            if self.is_refuted and (np.abs(ranges - centre)[ranges > 0] < error).any():
                self._borne_out_since = min(self._borne_out_since, view.time)
                self.is_refuted = view.time < self._borne_out_since + _SECONDS_TO_REDEEM
            return
        self._borne_out_since = math.inf
        self._run = run = (run or _Run(view.time, bearing)).longer(view, distance, bearing)
        is_unshaded = view.is_proven[beams].all() and ranges.all()
        width = max(run.swept, self._driving.separation / max(distance, 1e-9))
        if (is_unshaded or width > _WIDEST_SHADE) and 2 * np.count_nonzero(ranges) > len(ranges):
            is_long = run.looks >= _LOOKS_TO_REFUTE and view.time >= run.began_at + delay
            self.is_refuted |= is_long and run.beams >= _BEAMS_TO_REFUTE

    def _unseen_travel(self, claim: complex, time: float, delay: float) -> float:
        """A claim that stays put for longer than it can be late was true of a body at rest."""
        if abs(claim - self._rested_at) > _METRES_AT_REST:
            self._rested_at, self._moved_at = claim, time
        return self._driving.top_speed * delay if time <= self._moved_at + delay else 0.0

    def _would_see(self, view: View, distance: float, error: float) -> bool:
        radius = self._driving.body_radius
        is_too_near = distance <= view.range_min + radius and view.range_min >= _NEAREST * radius
        is_too_far = distance + error > _SURE_RANGE * view.range_max
        return not (is_too_near or is_too_far or distance * view.resolution > _NARROWEST_BODY)


def _beams_through(distance: float, bearing: float, error: float, body_radius: float) -> Integers:
    """Those that cross the circle of error, where that leaves room for a body beside this one."""
    nearest = _NEAREST * body_radius
    if distance**2 - error**2 >= nearest**2:
        half = math.asin(error / distance)
    else:
        cosine = (nearest**2 + distance**2 - error**2) / (2 * nearest * max(distance, 1e-9))
        half = math.acos(clamp(cosine, -1.0, 1.0))
    return np.arange(round((bearing - half) / DEGREE), round((bearing + half) / DEGREE) + 1) % BEAMS
