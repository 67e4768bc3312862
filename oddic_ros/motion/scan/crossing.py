"""The nearest thing that moves, such as a person. A robot waits short of its way."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from oddic_ros.arrays import Points
from oddic_ros.motion.barrier import Gap
from oddic_ros.motion.geometry import clamp, dot
from oddic_ros.motion.scan.view import View, least_around
from oddic_ros.motion.settings import Driving

# A return has moved if it is this many metres inside what was free this many seconds before.
_METRES_MOVED = 0.08
_SECONDS_BEFORE = 0.55
_FEWEST_RETURNS = 3
_MOST_BLUR = 0.25
_FURTHEST = 2.5
# In metres: how wide such a thing is taken to be.
_WIDTH = 0.5
_SECONDS_TRACKED = 1.3
_SLOWEST = 0.12
_SECONDS_FORESEEN = 5.0
# A robot that is further than this into the way had better go on and clear it.
_METRES_COMMITTED = 0.2


class Crossing:
    def __init__(self, driving: Driving) -> None:
        self._radius = driving.keep_clear + _WIDTH / 2
        self._views: deque[View] = deque(maxlen=20)
        self._track: deque[tuple[float, complex]] = deque()

    def see(self, view: View, points: Points) -> None:
        """`points` are the view's returns, apart from those of peers."""
        views, track = self._views, self._track
        views.append(view)
        while len(views) > 1 and views[1].time <= view.time - _SECONDS_BEFORE:
            views.popleft()
        while track and track[0][0] < view.time - _SECONDS_TRACKED:
            track.popleft()
        if len(points) < _FEWEST_RETURNS or view.blur + views[0].blur > _MOST_BLUR:
            return
        beams, ranges = views[0].locate(points)
        # In a room at rest, the points' own beams settle it.
        if np.count_nonzero(views[0].ranges[beams] > ranges + _METRES_MOVED) < _FEWEST_RETURNS:
            return
        was_free = least_around(views[0].ranges, 4)[beams] > ranges + _METRES_MOVED
        was_free &= (ranges > views[0].range_min) & (
            ranges < min(_FURTHEST, view.range_max - _WIDTH)
        )
        if len(moved := points[was_free]) < _FEWEST_RETURNS:
            return
        moved = moved[np.abs(moved - moved[ranges[was_free].argmin()]) < _WIDTH]
        if len(moved) >= _FEWEST_RETURNS:
            middle = complex(moved.mean())
            if track and abs(middle - track[-1][1]) > _WIDTH:
                track.clear()
            track.append((view.time, middle))

    def gaps(self, point: complex) -> Iterator[Gap]:
        """The room from a robot at this point to the way of the thing."""
        if len(self._track) < 3:
            return
        (began, first), (time, last) = self._track[0], self._track[-1]
        way = (last - first) / (time - began) * _SECONDS_FORESEEN
        if abs(way) < _SLOWEST * _SECONDS_FORESEEN:
            return
        offset = last + way * clamp(dot(point - last, way) / abs(way) ** 2, 0, 1) - point
        if abs(offset) > self._radius - _METRES_COMMITTED:
            yield offset / abs(offset), abs(offset) - self._radius
        elif distance := abs(last - point):
            # It is coming at the robot, which may use only its own half of the room.
            yield (last - point) / distance, (distance - self._radius) / 2
