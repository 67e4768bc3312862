"""A robot's own pose, and whether it can be believed."""

import math
from collections import deque

from oddic_ros.motion import turn_test
from oddic_ros.motion.command_history import CommandHistory
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.locator import AT_ZERO, ON_THE_MARK, Locator, Memory
from oddic_ros.motion.pose_check import PoseCheck, State
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving, Place
from oddic_ros.motion.status import Halt, Hindrance

NO_FRESH_POSE = "no fresh odometry"
_OVERRULE = "If all is well, run `oddic stop FILE --release`"
_HELD = "{}. It goes on by itself once its pose follows a turn on the spot"
_BY_WITNESS = {
    True: "held; something else holds or drives the wheels",
    False: "the pose does not follow the commands; the base is held, or the pose is frozen",
}
# With no arena, a robot in a shared frame may begin this far from the nearest start pose.
_METRES_FROM_THE_FLEET = 3.0
# A tracker that has not found a body yet may send the exact origin.
_SECONDS_TO_DOUBT_THE_ORIGIN = 2.0
_SECONDS_TO_CATCH_UP = 1.0
# The metres by which a map pose is usually off.
_MAP_SCATTER = 0.04
# Metres a second while a map pose is due: slow, but above any dead band.
_CRAWL = 0.07
_SECONDS_TO_CLOSE_IN = 0.3
# For a map pose, the robot turns this many times, and this long each way.
_TURNS_FOR_FIXES = 6
_SECONDS_A_TURN = 1.3
_POSES_KEPT = 200


class PoseMonitor:
    def __init__(
        self, driving: Driving, place: Place, memory: Memory, history: CommandHistory
    ) -> None:
        self.locator = Locator(place.mark, driving.odometry, memory)
        self.latest: Pose | None = None
        # The latest pose without the jumps of a map's corrections, in a frame of its own.
        self.smooth = Pose()
        # How many publishers the pose has, by the ROS graph.
        self.sources = 1
        self._driving = driving
        self._place = place
        self._before = memory
        self._history = history
        self._round = self._round_joined = -math.inf
        self._joined_at = math.inf
        self._is_back_at_zero = False
        self._check: PoseCheck | None = None
        self._sources_allowed = 1
        self._first_seen_at = self._seen_at = self._witnessed_at = -math.inf
        self._witness = Pose()
        self._past: deque[tuple[float, Pose]] = deque(maxlen=_POSES_KEPT)
        self._is_only_the_origin = True
        self._is_by_the_wheels = False
        self._turns_for_fixes_from: float | None = None

    @property
    def trusted(self) -> Pose | None:
        if self._check is None or self.latest is None:
            return None
        if self._check.state is State.WRONG:
            return self.latest.then(self.smooth.inverse().then(self._check.trusted))
        return self.latest

    @property
    def is_outside_the_arena(self) -> bool:
        return bool(self.latest and self._outside_the_arena(self.latest))

    @property
    def scatter(self) -> float:
        return _MAP_SCATTER if self._is_by_the_wheels else 0.0

    def doubt(self, now: float) -> float | None:
        """How far the robot may be from the trusted pose, if there is one."""
        if self._check is None:
            return None
        is_sure = self._check.state in (State.FOLLOWING, State.TRIAL) and self._is_fresh(now)
        return self.scatter + (0.0 if is_sure else self._check.doubt)

    def smooth_at(self, time: float) -> Pose | None:
        """None until the pose of that moment has come."""
        if not self._past or time > self._past[-1][0] + CONTROL_PERIOD / 2:
            return None
        later = self._past[-1]
        for earlier in reversed(self._past):
            if earlier[0] <= time < later[0]:
                return earlier[1].towards(later[1], (time - earlier[0]) / (later[0] - earlier[0]))
            if earlier[0] <= time:
                break
            later = earlier
        return later[1]

    def see(self, pose: Pose, now: float, age: float = 0.0) -> None:
        """The pose was measured `age` seconds ago."""
        if self.latest is None:
            self._first_seen_at = now
        wheels = self.locator.wheels
        self.latest, self.smooth, self._seen_at = pose, wheels or pose, now
        if not self._past or now - age >= self._past[-1][0] + CONTROL_PERIOD / 3:
            self._past.append((now - age, self.smooth))
        if self._is_only_the_origin and pose != Pose():
            self._is_only_the_origin = False
            if self.locator.is_shared:
                self._check = None
        if self._is_by_the_wheels != bool(wheels):
            self._is_by_the_wheels = bool(wheels)
            self._check = self._check and self._new_check()
        if self._check and not self._place.own_controller:
            self._check.see(self.smooth, now, self._second_witness(now))
        elif not self._check and not self._objection(pose, now):
            self._check = self._new_check()
            has_left = self._before.pose and not self._is_as_before(pose)
            is_anchored = self._driving.odometry == "first_pose"
            if is_anchored and self.locator.frames.pose != self._before.frame:
                has_left = self._before.pose and not pose.is_near(self._before.pose, *AT_ZERO)
            self._is_back_at_zero = bool(has_left) and not self.locator.is_shared

    def see_wheels(self, pose: Pose, now: float) -> None:
        """Take wheel odometry from a topic other than the pose's."""
        self._witness, self._witnessed_at = pose, now

    def hear_round(self, number: float, now: float) -> None:
        self._round, self._joined_at = number, min(self._joined_at, now)
        if now <= self._joined_at + _SECONDS_TO_CATCH_UP:
            self._round_joined = number
        elif self._before.frame and self._driving.odometry == "first_pose" and self.latest:
            self._before = self._before._replace(frame=None)
            if not self._is_mid_run:
                # The frame was kept for a restart, but a new run begins on the start pose.
                self._check, self._before = None, Memory()
                self.see(self.locator.start_on_the_mark(self.latest), self._seen_at)

    def memory(self) -> Memory:
        frames = self.locator.frames
        return Memory(self.trusted, frames.wheels, max(self._round, 0), frames.pose)

    def ask(self, metres: float, radians: float, now: float) -> None:
        if self._check:
            self._check.ask(metres, radians, now)

    def limit(self, wanted: Velocity, free: float) -> Velocity:
        """What to drive instead, with `free` metres ahead, so that a wrong pose cannot go far."""
        if (check := self._check) is None:
            return Velocity()
        if check.state is State.TRIAL:
            return check.trial(wanted, free)
        forward = check.limit(wanted.forward)
        if correction := self.locator.correction:
            room = correction.room(self.smooth) - check.owed
            forward = min(forward, max(room / _SECONDS_TO_CLOSE_IN, _CRAWL))
        return Velocity(forward, wanted.turn)

    def test_turn(self, now: float) -> float | None:
        """The turn rate, while the robot should test its pose instead of driving."""
        check, correction = self._check, self.locator.correction
        if not (check and self._is_fresh(now)) or self.sources > self._sources_allowed:
            return None
        if check.state is State.TESTING:
            return check.test_turn(now)
        if check.state is State.WRONG or not (correction and correction.wants_fixes(self.smooth)):
            self._turns_for_fixes_from = None
            return None
        self._turns_for_fixes_from = self._turns_for_fixes_from or now
        if (turns := (now - self._turns_for_fixes_from) // _SECONDS_A_TURN) >= _TURNS_FOR_FIXES:
            # This source sends nothing for a turn.
            correction.is_suspect = False
            return None
        return turn_test.turn_rate(self._driving) * (-1 if turns % 2 else 1)

    def overrule(self) -> None:
        """The operator vouches for the pose as it is."""
        self._sources_allowed = max(self.sources, 1)
        self._is_back_at_zero = False
        self.locator.forgive()
        if self._check and self._check.state in (State.TESTING, State.WRONG):
            self._check.trust()
        elif not self._check and self.latest and not self._outside_the_arena(self.latest):
            self._check = self._new_check()

    def hold(self) -> Hindrance | None:
        if self._check and self._check.state is State.TESTING:
            return Hindrance(Halt.HELD, _HELD.format(_BY_WITNESS[self._check.has_witness]))
        return None

    def hindrance(self, now: float) -> Hindrance | None:
        pose, check, correction = self.latest, self._check, self.locator.correction
        if self.sources > self._sources_allowed:
            problem = f"the pose has {self.sources} publishers; give each base its own namespace"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if correction and correction.contradicts_the_wheels:
            problem = "the map pose contradicts the wheels; check the localisation and its heading"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if check and check.state is State.WRONG:
            return Hindrance(Halt.WRONG_POSE, f"{check.mismatch.value}. {_OVERRULE}")
        # At the start of a new run it will have been put back. In the midst of one, who knows?
        if self._is_back_at_zero and self._is_mid_run:
            problem = "the odometry is zero again in mid-run; put the robot back on its mark"
            return Hindrance(Halt.WRONG_POSE, f"{problem}. {_OVERRULE}")
        if self.locator.problem:
            return Hindrance(Halt.NO_POSE, self.locator.problem)
        if pose is None or not self._is_fresh(now):
            return Hindrance(Halt.NO_POSE, NO_FRESH_POSE)
        return self._outside_the_arena(pose) if check else self._objection(pose, now)

    @property
    def _is_mid_run(self) -> bool:
        return self._round_joined >= self._before.round

    def _is_fresh(self, now: float) -> bool:
        return now - self._seen_at <= self._driving.odometry_timeout

    def _new_check(self) -> PoseCheck:
        return PoseCheck(self._driving, self._history, self.smooth, self._seen_at)

    def _second_witness(self, now: float) -> Pose | None:
        """A pose that counts from the start may be made from those very wheels."""
        is_fresh = now - self._witnessed_at <= self._driving.odometry_timeout
        is_apart = self.locator.is_shared and not self._is_by_the_wheels
        return self._witness if is_fresh and is_apart else None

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
        elif pose.is_near(mark, *(AT_ZERO if self._driving.odometry == "auto" else ON_THE_MARK)):
            return None
        else:
            remedy = "set odometry: first_pose if the robot stands on its mark all the same"
            if pose.is_near(mark, *ON_THE_MARK):
                remedy += ", or odometry: start if it has left it"
            else:
                remedy += ", or restart the base on its mark"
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
