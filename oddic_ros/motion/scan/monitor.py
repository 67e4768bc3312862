"""A robot's scans: whether they can be driven by, and where the robot stood when each was taken."""

import math
from collections import deque
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose, turn_between
from oddic_ros.motion.pose_monitor import PoseMonitor
from oddic_ros.motion.scan.message import Scan
from oddic_ros.motion.scan.view import BEAMS, DEGREE, ScanFilter, View
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.status import Halt, Hindrance

NO_FRESH_SCAN = "no fresh scan"
_NOT_AHEAD = (
    "the scan does not show the way ahead; check scan_pose, and that nothing covers the lidar"
)
# A faster lidar's other scans are left out, to save time.
_SECONDS_BETWEEN_SCANS = 0.14
_SECONDS_A_SWEEP = 0.15
# In degrees to each side of its heading: what a robot must see to drive, and what it needs at best.
_LEAST_VIEW = 20
_WHOLE_VIEW = 60


class _Waiting(NamedTuple):
    time: float
    scan: Scan
    mount: Pose


class ScanMonitor:
    def __init__(self, driving: Driving, pose_monitor: PoseMonitor) -> None:
        self.view: View | None = None
        self.timeout = driving.scan_timeout or 1.0
        self._pose_monitor = pose_monitor
        self._filter = ScanFilter(driving.body_radius)
        # A scan waits for the pose of its own moment, which may be later than it is.
        self._waiting: deque[_Waiting] = deque(maxlen=50)
        self._taken_at = self._queued_at = -math.inf
        # A byte for each beam, twice round: whether it is in view, and whether it tells anything.
        self._in_view = self._tells = b""
        self._ahead, self._needed = 0, _WHOLE_VIEW

    def receive(self, scan: Scan, mount: Pose, taken_at: float) -> None:
        """`mount` is the lidar's pose on the robot."""
        self._taken_at = max(self._taken_at, taken_at)
        if taken_at >= self._queued_at + _SECONDS_BETWEEN_SCANS:
            self._queued_at = taken_at
            self._waiting.append(_Waiting(taken_at, scan, mount))

    def next_view(self) -> View | None:
        """A new one, if there is one. It is in the frame of the robot's smooth pose."""
        due = None
        while self._waiting and self._pose_monitor.smooth_at(self._waiting[0].time):
            due = self._waiting.popleft()
        if not (due and (pose := self._pose_monitor.smooth_at(due.time))):
            return None
        earlier = self._pose_monitor.smooth_at(due.time - _SECONDS_A_SWEEP) or pose
        blur = abs(turn_between(earlier, pose))
        self.view = view = self._filter.view(due.scan, due.mount, pose, due.time, blur)
        self._in_view, self._tells = view.in_view.tobytes() * 2, (view.ranges > 0).tobytes() * 2
        self._ahead = round(-due.mount.yaw / DEGREE)
        self._needed = min(max(self._in_view.count(1) // 6, _LEAST_VIEW), _WHOLE_VIEW)
        return view

    def covers(self, yaw: float) -> bool:
        """Whether the latest view shows the way along this yaw of the smooth pose."""
        return bool(self.view and self._covers(round((yaw - self.view.pose.yaw) / DEGREE)))

    def hindrance(self, now: float) -> Hindrance | None:
        if self.view is None or now - self._taken_at > self.timeout:
            return Hindrance(Halt.NO_SCAN, NO_FRESH_SCAN)
        return None if self._covers(self._ahead) else Hindrance(Halt.NO_SCAN, _NOT_AHEAD)

    def _covers(self, beam: int) -> bool:
        """The robot's own posts may shade some of it."""
        first, width = (beam - self._needed) % BEAMS, 2 * self._needed + 1
        is_in_view = self._in_view.count(1, first, first + width) == width
        return is_in_view and 2 * self._tells.count(1, first, first + width) > width
