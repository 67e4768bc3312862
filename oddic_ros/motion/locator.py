"""From one robot's pose messages to its pose in the shared frame.

- Under `odometry: auto`, a well-known name says what a frame is. Any other name is only a hint,
  and is believed if the first pose then falls where the robot should be. Otherwise: ask.
- Once wheel odometry is heard, it gives the pose, and each slow map pose corrects it.
"""

import math
from collections import deque
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.map_correction import MapCorrection

SHARED_FRAMES = ("map", "world", "earth", "mocap")
# How far a robot may stand from where it should be, in metres and radians.
ON_THE_MARK = (0.5, 0.35)
AT_ZERO = (0.05, 0.1)
# AMCL updates after 0.25 m along either axis.
_FURTHEST_UNCORRECTED = 1.0
# Between two poses, no robot goes this many metres.
_LEAP = 0.3
_WHEEL_READINGS_KEPT = 200


class Frames(NamedTuple):
    """Where the frames of the pose topic and of the wheel odometry lie in the shared frame."""

    pose: Pose | None = None
    wheels: Pose | None = None


class Memory(NamedTuple):
    """What was known of a robot before its driver restarted."""

    pose: Pose | None = None
    wheels: Pose | None = None
    round: float = math.inf
    frame: Pose | None = None


class Locator:
    def __init__(self, mark: Pose | None, setting: str, memory: Memory | None = None) -> None:
        """`mark` is the start pose, if there is one, and `setting` the value of `odometry`."""
        self.frame_name = ""
        self.is_shared = False
        self.problem: str | None = None
        self.correction: MapCorrection | None = None
        self._mark = mark
        self._setting = setting
        self._memory = memory or Memory()
        self._origin: Pose | None = None
        self._adopted: Frames | None = None
        # The last pose that may have been in a map of the robot's own.
        self._in_own_map: Pose | None = None
        self._fix: Reading | None = None
        self._wheels: deque[Reading] = deque(maxlen=_WHEEL_READINGS_KEPT)

    @property
    def frames(self) -> Frames:
        return Frames(self._origin, self.correction.origin if self.correction else None)

    @property
    def needs_its_driver(self) -> bool:
        """Only the robot's own driver is sure to have heard the pose that was the first."""
        return self._setting == "first_pose" and self._adopted is None

    @property
    def is_in_a_map(self) -> bool:
        """The frame is called `map`, whether or not the others share it."""
        return self.frame_name.strip("/") == "map"

    @property
    def wheels(self) -> Pose | None:
        """The wheel odometry, if it gives the pose. Corrections do not show in it."""
        return self._wheels[-1].pose if self.correction else None

    def read(self, reading: Reading) -> Pose | None:
        """Take a message from the pose topic."""
        if self._origin is None or reading.frame != self.frame_name:
            self._place_frame(reading)
        if self._origin is None:
            return None
        pose = reading.pose if self.is_shared else self._origin.then(reading.pose)
        is_first, self._fix = self._fix is None, Reading(reading.time, reading.frame, pose)
        if not self._wheels:
            # It may have been latched some way back, and the wheels are about to say how far.
            return None if is_first and self._memory.wheels else pose
        self._correct_wheels(self._fix)
        return self._by_the_wheels(self._fix)

    def read_wheels(self, reading: Reading) -> Pose | None:
        self._wheels.append(reading)
        if self._fix and self.correction is None:
            self._correct_wheels(self._fix)
        return self._fix and self._by_the_wheels(self._fix)

    def adopt(self, frames: Frames) -> None:
        """Take the word of the robot's own driver, which may have heard more."""
        if frames.pose is not None:
            self._adopted, self._origin, self.problem = frames, frames.pose, None
            self.is_shared = frames.pose == Pose()
            if self.correction and frames.wheels:
                self.correction.origin = frames.wheels

    def forgive(self) -> None:
        if self.correction and self.correction.contradicts_the_wheels and self._fix:
            self.correction.vouch(self._fix.pose, self._wheels_at(self._fix.time))

    def start_on_the_mark(self, pose: Pose) -> Pose:
        """Move the frames so that this pose becomes the start pose, which is returned."""
        shift = (self._mark or Pose()).then(pose.inverse())
        self._origin, self._memory = self._origin and shift.then(self._origin), Memory()
        self._fix = self._fix and self._fix._replace(pose=shift.then(self._fix.pose))
        self.correction = None
        return shift.then(pose)

    def _place_frame(self, reading: Reading) -> None:
        is_first, self.frame_name = not self.frame_name, reading.frame
        if is_first and self._adopted:
            return
        name = reading.frame.strip("/")
        hints_shared = name.rpartition("/")[2] in SHARED_FRAMES
        if self._setting != "auto":
            self.is_shared, is_sure = self._setting == "shared", True
        elif self._mark is None:
            self.is_shared, is_sure = True, "odom" not in name and "/" not in name
        else:
            self.is_shared = hints_shared
            is_sure = name in SHARED_FRAMES or "odom" in name.rpartition("/")[2]
            is_sure &= not (self.is_in_a_map and self._may_be_its_own(reading.pose, self._mark))
        origin = Pose() if self.is_shared else self._mark or Pose()
        if self._setting == "first_pose":
            origin = self._remembered_origin(reading.pose) or origin.then(reading.pose.inverse())
        self.correction = None
        if is_sure or self._is_borne_out(origin, reading.pose):
            self._origin, self.problem = origin, None
            return
        other = "use a tracker or a map pose" if self._mark is None else "odometry: start"
        self._origin = None
        self.problem = (
            f"cannot tell whether all robots share the frame {name[:60]!r}; "
            f"set odometry: shared if they do, or else {other}"
        )

    def _may_be_its_own(self, given: Pose, mark: Pose) -> bool:
        """A map that a robot makes for itself begins where the robot does."""
        is_at_zero = given.is_near(Pose(), *AT_ZERO) and not mark.is_near(Pose(), *AT_ZERO)
        has_gone_on = self._in_own_map is not None and given.is_near(self._in_own_map, _LEAP)
        self._in_own_map = given if is_at_zero or has_gone_on else None
        return self._in_own_map is not None

    def _remembered_origin(self, given: Pose) -> Pose | None:
        origin, before = self._memory.frame, self._memory.pose
        goes_on = origin and before and origin.then(given).is_near(before, ON_THE_MARK[0])
        return origin if goes_on else None

    def _is_borne_out(self, origin: Pose, given: Pose) -> bool:
        if self._mark is None:
            return False
        pose, before = origin.then(given), self._memory.pose
        # A frame that counts from the start reads zero there, and a shared one rarely does.
        if given.is_near(Pose(), *AT_ZERO) or self._in_own_map:
            return pose.is_near(self._mark, *AT_ZERO)
        if before and pose.is_near(before, ON_THE_MARK[0]):
            return True
        return self.is_shared and pose.is_near(self._mark, *ON_THE_MARK)

    def _wheels_at(self, time: float) -> Pose:
        if self._wheels[0].time <= time < self._wheels[-1].time:
            return min(self._wheels, key=lambda each: abs(each.time - time)).pose
        return self._wheels[-1].pose

    def _correct_wheels(self, fix: Reading) -> None:
        wheels = self._wheels_at(fix.time)
        if self.correction:
            self.correction.correct(fix.pose, wheels)
            return
        # A latched pose is as old as the last update, and the robot may have gone on since.
        origin, is_latched = fix.pose.then(wheels.inverse()), fix.time < self._wheels[0].time
        before = self._memory.wheels
        if before and before.then(wheels).is_near(fix.pose, *ON_THE_MARK):
            origin, is_latched = before, False
        self.correction = MapCorrection(origin, fix.pose, wheels, is_latched=is_latched)

    def _by_the_wheels(self, fix: Reading) -> Pose | None:
        if self._origin is None or self.correction is None:
            return None
        pose = self.correction.origin.then(self._wheels[-1].pose)
        is_corrected = pose.is_near(fix.pose, _FURTHEST_UNCORRECTED)
        if is_corrected or self.correction.contradicts_the_wheels:
            self.problem = None
            return pose
        self.problem = (
            f"no map pose for the last {_FURTHEST_UNCORRECTED:g} m of odometry; "
            "check the localisation, and give it the robot's pose"
        )
        return None
