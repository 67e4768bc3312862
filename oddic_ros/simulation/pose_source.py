"""What a simulated robot's pose topics say, with the flaws and faults of `motion.simulated`."""

import random
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.draws import derived_seed
from oddic_ros.motion.geometry import Pose, Reading, Velocity, turn_between
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.simulated import POSE_FAULTS, Mishap

_TWIN_STANDS_OFF = 1.0
# AMCL's defaults: it sends a pose after this many metres along either axis, or radians.
_AMCL_UPDATE = (0.25, 0.2)


class Readings(NamedTuple):
    # A twin's reading follows the robot's own.
    poses: Sequence[Reading] = ()
    wheels: Reading | None = None


class PoseSource:
    def __init__(self, motion: Motion, name: str, faults: Sequence[Mishap], seed: int) -> None:
        self._flaws = flaws = motion.rehearsal
        self.is_slow = flaws.source == "amcl"
        self._faults = [each for each in faults if each.type in POSE_FAULTS]
        setting = motion.driving.odometry
        is_shared = (
            motion.is_measured or setting == "shared" or (flaws.source and setting == "auto")
        )
        self._is_shared = bool(is_shared and not flaws.own_maps)
        self._wheel_frame = f"{name}/odom"
        self._frame = "map" if is_shared or flaws.own_maps or flaws.source else self._wheel_frame
        is_odometry = self._frame == self._wheel_frame
        first = Pose(*flaws.odometry_start or ()) if is_odometry else Pose()
        self._from_shared = first.then(motion.poses[name].inverse())
        self._gauss = random.Random(derived_seed(seed, f"poses of {name}")).gauss
        self._last: Pose | None = None
        self._at_onset: dict[Mishap, Pose] = {}
        self._updated_at: Pose | None = None
        self._on_the_way: deque[tuple[float, Readings]] = deque()

    def measure(self, pose: Pose, odometry: Pose, now: float) -> Readings:
        """Measure the true pose and the wheels' own, and give what arrives now."""
        poses = [self._noisy(pose)] if self._is_due(odometry) else []
        wheels = Reading(now, self._wheel_frame, odometry) if self._flaws.source else None
        for fault in (each for each in self._faults if each.lasts_at(now)):
            poses = self._spoilt(poses, fault, now) if poses else poses
            if fault.type == "silent" and self.is_slow:
                wheels = None
        self._last = poses[0] if poses else self._last
        readings = Readings([Reading(now, self._frame, each) for each in poses], wheels)
        self._on_the_way.append((now + self._flaws.delay, readings))
        return self._on_the_way.popleft()[1] if self._on_the_way[0][0] <= now + 1e-9 else Readings()

    def _is_due(self, odometry: Pose) -> bool:
        if self.is_slow and (last := self._updated_at):
            metres, radians = _AMCL_UPDATE
            gone = max(abs(odometry.x - last.x), abs(odometry.y - last.y))
            if gone <= metres and abs(turn_between(last, odometry)) <= radians:
                return False
        self._updated_at = odometry
        return True

    def _noisy(self, pose: Pose) -> Pose:
        x, y, yaw = pose if self._is_shared else self._from_shared.then(pose)
        noise, gauss = self._flaws.noise, self._gauss
        return Pose(x + gauss(0, noise), y + gauss(0, noise), yaw + gauss(0, self._flaws.yaw_noise))

    def _spoilt(self, poses: list[Pose], fault: Mishap, now: float) -> list[Pose]:
        (pose, *twins), by = poses, fault.by or ()
        onset = self._at_onset.setdefault(fault, self._last or pose)
        since_onset = onset.inverse().then(pose)
        match fault.type:
            case "silent":
                return []
            case "frozen":
                pose = onset
            case "ghost":
                pose = onset.after(Velocity(*by), now - fault.at)
            case "origin":
                pose = Pose()
            case "reset":
                pose = since_onset
            case "offset":
                pose = Pose(pose.x + by[0], pose.y + by[1], pose.yaw)
            case "heading":
                pose = pose.then(Pose(yaw=by[0]))
            case "twin":
                beside = Pose(pose.x + _TWIN_STANDS_OFF, pose.y, pose.yaw)
                twins = [beside if self._is_shared else since_onset]
        return [pose, *twins]
