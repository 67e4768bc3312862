"""Decides whether a robot may move at all. News and time go in; a velocity comes out."""

import math
from collections.abc import Sequence
from enum import Enum

from oddic_ros.motion.barrier import safe_speed
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.settings import Driving, Place
from oddic_ros.motion.steering import Steering
from oddic_ros.protocol.messages import is_sound


class Halt(Enum):
    EMERGENCY = "emergency stop"
    NO_ODOMETRY = "no fresh odometry"
    NO_CONSENSUS = "no fresh agreed value"


class Pilot:
    def __init__(self, driving: Driving, place: Place) -> None:
        self.pose = Pose(*place.start)
        starts = place.peer_starts
        self.peer_starts = [Pose(*starts[i : i + 3]) for i in range(0, len(starts), 3)]
        # A peer that is not heard is taken to stand where it last was.
        self.peers = [pose.point for pose in self.peer_starts]
        self.emergencies: set[str] = set()
        self._driving = driving
        self._place = place
        self._goal = 0j
        self._steering = Steering(driving, place)
        self._pose_good_until = self._goal_good_until = -math.inf

    def locate(self, pose: Pose, now: float) -> None:
        self.pose = pose
        self._pose_good_until = now + self._driving.odometry_timeout

    def aim(self, agreed: Sequence[float], now: float) -> None:
        if len(agreed) == 2 and is_sound(agreed):
            self._goal = complex(*agreed) + complex(*self._place.offset)
            self._goal_good_until = now + self._driving.consensus_timeout

    def halt(self, now: float) -> Halt | None:
        if self.emergencies:
            return Halt.EMERGENCY
        if now > self._pose_good_until:
            return Halt.NO_ODOMETRY
        return Halt.NO_CONSENSUS if now > self._goal_good_until else None

    def command(self, now: float) -> Velocity:
        if self.halt(now):
            return Velocity()
        forward, turn = self._steering.wheels(self.pose, self._goal, self.peers, now)
        return Velocity(safe_speed(forward, self.pose, self.peers, self._driving), turn)
