"""Some bases ignore small commands. One that is seen to gets short, firm ones in their place."""

import math
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose, Velocity, dot, turn_between
from oddic_ros.motion.settings import Driving


class _Pulse(NamedTuple):
    # The least that such a base obeys, and the seconds for which a slow one must be asked for it.
    rate: float
    seconds: float
    # The least wish that is worth a pulse.
    worth: float
    # The metres or radians of small commands by which to judge the base.
    evidence: float


_FORWARD = _Pulse(0.07, 0.65, 0.035, 0.025)
_TURN = _Pulse(0.45, 0.45, 0.3, 0.2)
# The share of the way asked that counts as none.
_IGNORED = 0.3


class _Axis:
    def __init__(self, pulse: _Pulse, top_rate: float, lag: float) -> None:
        self.is_found = False
        self._pulse = pulse._replace(rate=min(pulse.rate, top_rate))
        self._lag = lag
        # By small commands, by the others, and by the pose.
        self._asked = self._firmly_asked = self._seen = 0.0
        self._rate, self._ends_at = 0.0, -math.inf

    def watch(self, command: float, asked: float, seen: float) -> None:
        self._seen += seen
        if abs(command) < self._pulse.rate:
            self._asked += asked
        else:
            self._firmly_asked += abs(asked)
        due = abs(self._asked) - self._pulse.rate * self._lag / 2
        if max(abs(self._seen), self._firmly_asked) > self._pulse.evidence:
            self._asked = self._firmly_asked = self._seen = 0.0
        elif due > self._pulse.evidence:
            self.is_found |= abs(self._seen) < _IGNORED * due

    def shape(self, wanted: float, now: float) -> float:
        if not self.is_found or abs(wanted) >= self._pulse.rate:
            return wanted
        if now >= self._ends_at:
            # Before it takes a pulse back, it waits to see what that did.
            is_hasty = wanted * self._rate < 0 and now < self._ends_at + self._lag
            if is_hasty or abs(wanted) < min(self._pulse.worth, self._pulse.rate):
                return 0.0
            self._rate = math.copysign(self._pulse.rate, wanted)
            self._ends_at = now + self._pulse.seconds
        return self._rate


class DeadBand:
    def __init__(self, driving: Driving) -> None:
        self._forward = _Axis(_FORWARD, driving.top_speed, driving.lag)
        self._turn = _Axis(_TURN, driving.max_turn_rate, driving.lag)
        self._pose: Pose | None = None

    @property
    def least_step(self) -> float:
        """The metres that the base is known to be unable to move by."""
        return _FORWARD.rate * _FORWARD.seconds / 2 if self._forward.is_found else 0.0

    def obeyed(self, speed: float) -> float:
        """This speed, or zero if the base is known to ignore it."""
        return 0.0 if self._forward.is_found and speed < 0.85 * _FORWARD.rate else speed

    def watch(self, command: Velocity, asked: tuple[float, float], pose: Pose) -> None:
        """`asked` is what the command came to since the last call, in metres and radians."""
        last, self._pose = self._pose or pose, pose
        self._forward.watch(command.forward, asked[0], dot(pose.point - last.point, pose.heading))
        self._turn.watch(command.turn, asked[1], turn_between(last, pose))

    def shape(self, wanted: Velocity, now: float) -> Velocity:
        forward, turn = wanted
        # A pulse in the midst of a sharp turn would carry the robot round its goal for ever.
        if abs(turn) > _TURN.rate:
            forward = self.obeyed(forward)
        return Velocity(self._forward.shape(forward, now), self._turn.shape(turn, now))
