"""Poses in the plane. A point is a complex number, `x + yj`, in metres."""

import cmath
import math
from typing import NamedTuple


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

    def inverse(self) -> "Pose":
        """The step that leads from this pose back to the origin."""
        point = -self.point / self.heading
        return Pose(point.real, point.imag, -self.yaw)

    def towards(self, other: "Pose", share: float) -> "Pose":
        point = self.point + share * (other.point - self.point)
        return Pose(point.real, point.imag, self.yaw + share * turn_between(self, other))

    def is_near(self, other: "Pose", metres: float, radians: float = math.pi) -> bool:
        return abs(other.point - self.point) <= metres and abs(turn_between(self, other)) <= radians

    def after(self, velocity: Velocity, seconds: float) -> "Pose":
        turn = velocity.turn * seconds
        shortening = math.sin(turn / 2) / (turn / 2) if abs(turn) > 1e-9 else 1.0
        chord = cmath.rect(shortening * velocity.forward * seconds, turn / 2)
        return self.then(Pose(chord.real, chord.imag, turn))


class Reading(NamedTuple):
    """A pose as a message gives it, in that message's own frame."""

    time: float
    frame: str
    pose: Pose


def yaw_of(x: float, y: float, z: float, w: float) -> float:
    """From a quaternion of any length."""
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def turn_between(earlier: Pose, later: Pose) -> float:
    return math.remainder(later.yaw - earlier.yaw, math.tau)


def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))
