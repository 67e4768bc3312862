"""Poses in the plane. A point is a complex number, `x + yj`, in metres."""

import cmath
import math
from typing import NamedTuple

# Odometry in one of these frames is taken to be in the fleet's shared frame already.
SHARED_FRAMES = ("map", "world", "earth", "mocap")


class Velocity(NamedTuple):
    forward: float = 0.0
    turn: float = 0.0


class Pose(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    @property
    def point(self) -> complex:
        return complex(self.x, self.y)

    @property
    def heading(self) -> complex:
        return cmath.rect(1.0, self.yaw)

    def then(self, step: "Pose") -> "Pose":
        """Where a step, given in this pose's own frame, leads."""
        point = self.point + step.point * self.heading
        return Pose(point.real, point.imag, math.remainder(self.yaw + step.yaw, math.tau))

    def after(self, velocity: Velocity, seconds: float) -> "Pose":
        turn = velocity.turn * seconds
        chord = cmath.rect(velocity.forward * seconds, turn / 2)
        return self.then(Pose(chord.real, chord.imag, turn))


class Odometry(NamedTuple):
    time: float
    frame: str
    pose: Pose

    def in_shared_frame(self, start: Pose, origin: str) -> Pose:
        """`origin` is the `odometry` setting."""
        is_named_shared = self.frame.rpartition("/")[2] in SHARED_FRAMES
        is_shared = origin == "shared" or (origin == "auto" and is_named_shared)
        return self.pose if is_shared else start.then(self.pose)


def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))
