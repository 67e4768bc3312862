"""A base and its pose source, with the flaws and faults of `motion.simulated`.

Like a real base, it keeps its last command. `oddic simulate` and the simulator node both use it.
"""

import math
import random
from collections import deque

from oddic_ros.draws import derived_seed
from oddic_ros.motion.geometry import Pose, Reading, Velocity, clamp
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.rehearsal import Mishap

# A TurtleBot3 Burger's. It turns a limit on the wheels into one on turning.
_HALF_TRACK = 0.08
_TWIN_STANDS_OFF = 1.0


class Body:
    def __init__(self, motion: Motion, name: str, seed: int) -> None:
        self.pose = motion.poses[name]
        self.command = self.velocity = Velocity()
        self._flaws = motion.rehearsal.flaws
        self._faults = [each for each in motion.rehearsal.faults if each.robot == name]
        self._is_shared = motion.is_measured or motion.driving.odometry == "shared"
        self._frame = "map" if self._is_shared else f"{name}/odom"
        self._from_shared = Pose() if self._is_shared else self.pose.inverse()
        self._gauss = random.Random(derived_seed(seed, f"poses of {name}")).gauss
        self._at_onset: dict[Mishap, Pose] = {}
        self._on_the_way: deque[list[Reading]] = deque()

    def suffers(self, fault: str, now: float) -> bool:
        return any(each.type == fault and each.lasts_at(now) for each in self._faults)

    def step(self, seconds: float) -> None:
        grip, (forward, turn) = 1 - self._flaws.slip, self.velocity
        most = (self._flaws.acceleration or math.inf) * seconds
        forward += clamp(grip * self.command.forward - forward, -most, most)
        turn += clamp(grip * self.command.turn - turn, -most / _HALF_TRACK, most / _HALF_TRACK)
        self.velocity = Velocity(forward, turn)
        self.pose = self.pose.after(self.velocity, seconds)

    def sense(self, now: float) -> list[Reading]:
        """Measure the pose, and give what arrives now: a twin's reading follows the robot's own."""
        poses = [self._measured()]
        for fault in self._faults:
            if poses and fault.lasts_at(now):
                poses = self._spoilt(poses, fault)
        if poses:
            self._on_the_way.append([Reading(now, self._frame, pose) for pose in poses])
        if self._on_the_way and self._on_the_way[0][0].time + self._flaws.delay <= now + 1e-9:
            return self._on_the_way.popleft()
        return []

    def _measured(self) -> Pose:
        x, y, yaw = self.pose if self._is_shared else self._from_shared.then(self.pose)
        noise, gauss = self._flaws.noise, self._gauss
        return Pose(x + gauss(0, noise), y + gauss(0, noise), yaw + gauss(0, self._flaws.yaw_noise))

    def _spoilt(self, poses: list[Pose], fault: Mishap) -> list[Pose]:
        (pose, *twins), by = poses, fault.by or ()
        onset = self._at_onset.setdefault(fault, pose)
        since_onset = onset.inverse().then(pose)
        match fault.type:
            case "silent":
                return []
            case "frozen":
                pose = onset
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
