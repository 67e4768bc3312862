"""From one robot's pose messages to its pose in the shared frame.

- Under `odometry: auto`, a well-known name says what a frame is. Any other name is only a hint,
  and is believed if the first pose then falls where the robot should be. Otherwise: ask.
- Once wheel odometry is heard, it gives the pose, and each slow map pose corrects it. One that
  has not moved as the wheels did is not used, since small corrections could hide it for ever.
"""

import math
from collections import deque
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose, Reading

_SHARED_FRAMES = ("map", "world", "earth", "mocap")
# How far a robot may stand from where it should be, in metres and radians.
ON_THE_MARK = (0.5, 0.35)
_AT_ZERO = (0.05, 0.1)
# AMCL updates after 0.25 m along either axis.
_FURTHEST_UNCORRECTED = 1.0
# In metres and radians: the two are compared each time the wheels have gone this far.
_WHEELS_HAVE_MOVED = (0.15, 0.6)
_WORST_MISMATCH = 0.75
# How far a robot may have gone since a pose was latched.
_UNREPORTED = (0.3, 0.35)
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


class Locator:
    def __init__(self, mark: Pose | None, setting: str, memory: Memory | None = None) -> None:
        """`mark` is the start pose, if there is one, and `setting` the value of `odometry`."""
        self.frames = Frames()
        self.frame_name = ""
        self.problem: str | None = None
        self.contradicts_the_wheels = False
        # Rises when the pose shifts for a good reason that the robot's motion does not explain.
        self.shifts = 0
        self._is_provisional = False
        self._mark = mark
        self._setting = setting
        self._memory = memory or Memory()
        self.is_shared = False
        self._fix: Reading | None = None
        # The map pose and the wheels' when they were last seen to move together.
        self._together: tuple[Pose, Pose] | None = None
        self._wheels: deque[Reading] = deque(maxlen=_WHEEL_READINGS_KEPT)

    def read(self, reading: Reading) -> Pose | None:
        """Take a message from the pose topic."""
        if self.frames.pose is None or reading.frame != self.frame_name:
            self._place_frame(reading)
        if self.frames.pose is None:
            return None
        pose = reading.pose if self.is_shared else self.frames.pose.then(reading.pose)
        is_first, self._fix = self._fix is None, Reading(reading.time, reading.frame, pose)
        if not self._wheels:
            # It may have been latched some way back, and the wheels are about to say how far.
            return None if is_first and self._memory.wheels else pose
        self._correct_wheels(self._fix)
        return self._by_the_wheels(self._fix)

    def read_wheels(self, reading: Reading) -> Pose | None:
        self._wheels.append(reading)
        if self._fix and self.frames.wheels is None:
            self._correct_wheels(self._fix)
        return self._fix and self._by_the_wheels(self._fix)

    def adopt(self, frames: Frames) -> None:
        """Take the word of the robot's own driver, which may have heard more."""
        if frames.pose is not None:
            self.frames, self.problem = frames, None
            self.is_shared = frames.pose == Pose()

    def forgive(self) -> None:
        self.contradicts_the_wheels, self._together = False, None

    def _place_frame(self, reading: Reading) -> None:
        self.frame_name, name = reading.frame, reading.frame.strip("/")
        hints_shared = name.rpartition("/")[2] in _SHARED_FRAMES
        if self._setting != "auto":
            self.is_shared, is_sure = self._setting == "shared", True
        elif self._mark is None:
            self.is_shared, is_sure = True, "odom" not in name and "/" not in name
        else:
            self.is_shared = hints_shared
            is_sure = name in _SHARED_FRAMES or "odom" in name.rpartition("/")[2]
        origin = Pose() if self.is_shared else self._mark or Pose()
        if is_sure or self._is_borne_out(origin, reading.pose):
            self.frames, self.problem = Frames(origin), None
            return
        other = "use a tracker or a map pose" if self._mark is None else "odometry: start"
        self.frames = Frames()
        self.problem = (
            f"cannot tell whether all robots share the frame {name[:60]!r}; "
            f"set odometry: shared if they do, or else {other}"
        )

    def _is_borne_out(self, origin: Pose, given: Pose) -> bool:
        if self._mark is None:
            return False
        pose, before = origin.then(given), self._memory.pose
        # A frame that counts from the start reads zero there, and a shared one rarely does.
        if given.is_near(Pose(), *_AT_ZERO):
            return pose.is_near(self._mark, *_AT_ZERO)
        if before and pose.is_near(before, ON_THE_MARK[0]):
            return True
        return self.is_shared and pose.is_near(self._mark, *ON_THE_MARK)

    def _correct_wheels(self, fix: Reading) -> None:
        wheels = self._wheels[-1]
        if self._wheels[0].time <= fix.time < wheels.time:
            wheels = min(self._wheels, key=lambda each: abs(each.time - fix.time))
        origin = fix.pose.then(wheels.pose.inverse())
        if self.frames.wheels is None:
            # A latched pose is as old as the last update, and the robot may have gone on since.
            before, self._is_provisional = self._memory.wheels, fix.time < self._wheels[0].time
            if before and before.then(wheels.pose).is_near(fix.pose, *ON_THE_MARK):
                origin, self._is_provisional = before, False
        elif self._is_provisional:
            self._is_provisional = False
            if self.frames.wheels.then(wheels.pose).is_near(fix.pose, *_UNREPORTED):
                self.shifts, self._together = self.shifts + 1, None
        self.contradicts_the_wheels = not self._moves_with(origin.then(wheels.pose), wheels.pose)
        if not self.contradicts_the_wheels:
            self.frames = Frames(self.frames.pose, origin)

    def _moves_with(self, fix: Pose, wheels: Pose) -> bool:
        if self._together:
            (fix_before, wheels_before), (metres, radians) = self._together, _WHEELS_HAVE_MOVED
            by_map, by_wheels = fix_before.inverse().then(fix), wheels_before.inverse().then(wheels)
            if by_wheels.is_near(Pose(), metres, radians):
                return True
            gone, turned = max(abs(by_wheels.point), metres), max(abs(by_wheels.yaw), radians)
            if not by_map.is_near(by_wheels, _WORST_MISMATCH * gone, _WORST_MISMATCH * turned):
                return False
        self._together = fix, wheels
        return True

    def _by_the_wheels(self, fix: Reading) -> Pose | None:
        if self.frames.pose is None or self.frames.wheels is None:
            return None
        pose = self.frames.wheels.then(self._wheels[-1].pose)
        if pose.is_near(fix.pose, _FURTHEST_UNCORRECTED):
            self.problem = None
            return pose
        self.problem = (
            f"no map pose for the last {_FURTHEST_UNCORRECTED:g} m of odometry; "
            "check the localisation, and give it the robot's pose"
        )
        return None
