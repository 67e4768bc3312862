"""A robot's own pose, and whether it can be believed."""

import math

from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.locator import ON_THE_MARK, Locator, Memory
from oddic_ros.motion.pose_check import PoseCheck
from oddic_ros.motion.settings import Driving, Place
from oddic_ros.motion.status import Halt, Hindrance

NO_FRESH_POSE = "no fresh odometry"
_OVERRULE = "If all is well, run `oddic stop FILE --release`"
# With no arena, a robot in a shared frame may begin this far from the nearest start pose.
_METRES_FROM_THE_FLEET = 3.0
# A tracker that has not found a body yet may send the exact origin.
_SECONDS_TO_DOUBT_THE_ORIGIN = 2.0
_SECONDS_TO_CATCH_UP = 1.0


class Bearings:
    def __init__(self, driving: Driving, place: Place, memory: Memory) -> None:
        self.locator = Locator(place.mark, driving.odometry, memory)
        self.latest: Pose | None = None
        # How many publishers the pose has, by the ROS graph.
        self.sources = 1
        self._driving = driving
        self._place = place
        self._before = memory
        self._round = self._round_joined = -math.inf
        self._joined_at = math.inf
        self._is_back_at_zero = False
        self._check: PoseCheck | None = None
        self._sources_allowed = 1
        self._first_seen_at = self._seen_at = -math.inf
        self._is_only_the_origin = True
        self._shifts = 0

    @property
    def trusted(self) -> Pose | None:
        if self._check is None:
            return None
        return self._check.trusted if self._check.doubt else self.latest

    @property
    def unseen(self) -> float:
        return self._check.unseen if self._check else 0.0

    def see(self, pose: Pose, now: float) -> None:
        if self.latest is None:
            self._first_seen_at = now
        self.latest, self._seen_at = pose, now
        if self._is_only_the_origin and pose != Pose():
            self._is_only_the_origin = False
            if self.locator.is_shared:
                self._check = None
        if self._shifts != self.locator.shifts and self._check and not self._check.doubt:
            self._check = PoseCheck(self._driving, pose, now)
        self._shifts = self.locator.shifts
        if self._check and not self._place.own_controller:
            self._check.see(pose, now)
        elif not self._check and not self._objection(pose, now):
            self._check = PoseCheck(self._driving, pose, now)
            has_left = self._before.pose and not self._is_as_before(pose)
            self._is_back_at_zero = bool(has_left) and not self.locator.is_shared

    def hear_round(self, number: float, now: float) -> None:
        self._round, self._joined_at = number, min(self._joined_at, now)
        if now <= self._joined_at + _SECONDS_TO_CATCH_UP:
            self._round_joined = number

    def memory(self) -> Memory:
        return Memory(self.trusted, self.locator.frames.wheels, max(self._round, 0))

    def command(self, velocity: Velocity, now: float) -> None:
        if self._check:
            self._check.command(velocity, now)

    def overrule(self) -> None:
        """The operator vouches for the pose as it is."""
        self._sources_allowed = max(self.sources, 1)
        self._is_back_at_zero = False
        self.locator.forgive()
        if self._check and self._check.doubt:
            self._check.trust()
        elif not self._check and self.latest and not self._outside_the_arena(self.latest):
            self._check = PoseCheck(self._driving, self.latest, self._seen_at)

    def hindrance(self, now: float) -> Hindrance | None:
        pose, check = self.latest, self._check
        if self.sources > self._sources_allowed:
            problem = f"the pose has {self.sources} publishers; give each base its own namespace"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if self.locator.contradicts_the_wheels:
            problem = "the map pose contradicts the wheels; check the localisation and its heading"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if check and check.doubt:
            return Hindrance(Halt.WRONG_POSE, f"{check.doubt.value}. {_OVERRULE}")
        # At the start of a new run it will have been put back. In the midst of one, who knows?
        if self._is_back_at_zero and self._round_joined >= self._before.round:
            problem = "the odometry is zero again in mid-run; put the robot back on its mark"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if self.locator.problem:
            return Hindrance(Halt.NO_POSE, self.locator.problem)
        if pose is None or now - self._seen_at > self._driving.odometry_timeout:
            return Hindrance(Halt.NO_POSE, NO_FRESH_POSE)
        return self._outside_the_arena(pose) if check else self._objection(pose, now)

    def _objection(self, pose: Pose, now: float) -> Hindrance | None:
        """What speaks against this as the first pose."""
        place, mark = self._place, self._place.mark
        if outside := self._outside_the_arena(pose):
            return outside
        if mark is None:
            is_early = now - self._first_seen_at < _SECONDS_TO_DOUBT_THE_ORIGIN
            if self._is_only_the_origin and is_early:
                return Hindrance(Halt.NO_POSE, "the pose is the exact origin; check the tracking")
            return None
        if self._is_as_before(pose):
            return None
        if self.locator.is_shared:
            marks = [mark, *map(place.peer_mark, range(len(place.peer_odometry)))]
            is_near = any(each and pose.is_near(each, _METRES_FROM_THE_FLEET) for each in marks)
            if is_near or self._driving.arena or place.start is None:
                return None
            remedy = "check the frame, or use poses: measured"
        elif pose.is_near(mark, *ON_THE_MARK):
            return None
        else:
            remedy = "restart the base on its mark, or correct the odometry setting"
        problem = f"the pose {shown(pose)} is not the start pose {shown(mark)}"
        return Hindrance(Halt.WRONG_POSE, f"{problem}; {remedy}. {_OVERRULE}")

    def _is_as_before(self, pose: Pose) -> bool:
        return self._before.pose is not None and pose.is_near(self._before.pose, ON_THE_MARK[0])

    def _outside_the_arena(self, pose: Pose) -> Hindrance | None:
        if not self._driving.arena:
            return None
        x_min, y_min, x_max, y_max = self._driving.arena
        if max(x_min - pose.x, pose.x - x_max, y_min - pose.y, pose.y - y_max) <= ON_THE_MARK[0]:
            return None
        remedy = "check the frame, or move the robot in"
        return Hindrance(Halt.WRONG_POSE, f"the pose {shown(pose)} is outside the arena; {remedy}")


def shown(pose: Pose) -> str:
    return "({:.2f}, {:.2f}, {:.2f})".format(*(round(each, 2) + 0.0 for each in pose))
