"""Turning on the spot tests a pose, and takes the robot nowhere if the pose is wrong.

The robot waits until its pose is still, turns one way, and then turns back. The test is passed
when the pose has followed two turns in a row.
"""

import math
from dataclasses import dataclass

from oddic_ros.motion.geometry import Pose, turn_between
from oddic_ros.motion.settings import PULSE_LOST, Driving

# Radians a second: above any dead band.
_RATE = 0.7
# In radians.
_TURN_ASKED = 1.0
_TURN_SEEN = 0.25
_STILL = 0.12
_SECONDS_STILL = 0.4
# In metres. A tracked point beside the axle swings this far.
_SWING = 0.15
# A robot that has been held for long tries less often.
_REST_SHARE = 0.1
_LONGEST_REST = 5.0


def turn_rate(driving: Driving) -> float:
    return min(_RATE, driving.max_turn_rate)


@dataclass
class _Turn:
    start: Pose
    wheels_start: Pose | None
    # Radians asked, and seen since the pose last went the other way.
    asked: float = 0.0
    seen: float = 0.0
    ends_at: float = math.inf


class TurnTest:
    def __init__(self, driving: Driving, pose: Pose, now: float, side: float) -> None:
        self.is_passed = False
        # The wheels followed a turn, and the pose did not.
        self.is_pose_frozen = False
        self._driving = driving
        self._side = math.copysign(1.0, side)
        self._pose = self.still_on = pose
        self._began_at = self._commanded_at = now
        self._rests_until = now + _SECONDS_STILL
        self._turn: _Turn | None = None
        self._has_followed = False

    def see(self, pose: Pose, now: float) -> None:
        last, self._pose = self._pose, pose
        if not pose.is_near(self.still_on, 1.25 * self._driving.stride, _STILL):
            self.still_on, self._rests_until = pose, now + _SECONDS_STILL
        if (turn := self._turn) is None:
            return
        turn.seen = max(turn.seen + self._side * turn_between(last, pose), 0.0)
        if not pose.is_near(turn.start, _SWING + self._driving.stride):
            self._turn, self._has_followed = None, False
        elif turn.seen > _TURN_SEEN:
            self.is_passed, self._has_followed = self._has_followed, True
            self._turn, self._side = None, -self._side

    def command(self, wheels: Pose | None, now: float) -> float:
        """The turn rate. `wheels` is the pose by wheel odometry, if that is a second witness."""
        seconds, self._commanded_at = now - self._commanded_at, now
        if seconds > PULSE_LOST:
            # Something else stopped the robot, so this turn proves nothing.
            self._turn = None
        if self._turn is None and now >= self._rests_until:
            self._turn, seconds = _Turn(self._pose, wheels), 0.0
        if (turn := self._turn) is None:
            return 0.0
        if turn.asked < _TURN_ASKED:
            turn.asked += turn_rate(self._driving) * seconds
            turn.ends_at = now + self._driving.lag + _SECONDS_STILL
            return self._side * turn_rate(self._driving)
        if now > turn.ends_at:
            self._give_up(turn, wheels, now)
        return 0.0

    def _give_up(self, turn: _Turn, wheels: Pose | None, now: float) -> None:
        by_wheels = turn_between(turn.wheels_start, wheels) if turn.wheels_start and wheels else 0.0
        self.is_pose_frozen = abs(by_wheels) > 2 * _TURN_SEEN and self._pose.is_near(
            turn.start, self._driving.stride, _STILL
        )
        self._turn, self._side, self._has_followed = None, -self._side, False
        self._rests_until = now + min(_REST_SHARE * (now - self._began_at), _LONGEST_REST)
