"""A robot moves only while what it sees agrees with what it commanded.

The way is cut into short stretches. Over each, the motion seen is summed in the robot's own frame,
so a delay in the poses does not matter. A stretch is confirmed when that sum leads ahead. The
bounds are loose, because a base may lag, slip or be slower than asked:

| Doubt   | Since the last confirmed stretch                                    |
| ------- | ------------------------------------------------------------------- |
| STUCK   | The whole blind distance, or several radians, went unseen.          |
| ASKEW   | Half the blind distance, or a full turn, was seen the wrong way.    |
| JUMPED  | One step was longer, or turned further, than the commands explain.  |
| TOO_FAR | Over many stretches, more than twice the commanded way was seen.    |

A robot that has been told to stand may be carried about. A doubt lasts until the pose leaps to
where the robot can be and holds still there, or until `trust` is called.
"""

import cmath
import math
from collections import deque
from dataclasses import dataclass
from enum import Enum

from oddic_ros.motion.geometry import Pose, Velocity, turn_between
from oddic_ros.motion.settings import PULSE_LOST, Driving

# The worst base and tracker allowed for: seconds from command to pose, and m/s^2 of braking.
_LAG = 0.5
_BRAKING = 0.5
# Metres from the tracked point to the middle of the axle, which turning swings sideways.
_LEVER = 0.08
# The tangent of the widest angle between the heading and the way gone.
_WIDEST_DRIFT = 0.6
_EXCESS = 1.3
# In radians.
_LEAST_TURN_SEEN = 0.3
_LEAST_TURN_UNSEEN = 4.0
_LEAST_TURN_JUMPED = 0.4
# Below this share of the top rate, a turn may only be making up for uneven wheels.
_TRIM = 0.2
_SECONDS_TO_HOLD_STILL = 1.0


class Doubt(Enum):
    STUCK = (
        "the pose does not follow the commands; check that the tracker sees the robot, "
        "and that its wheels can turn"
    )
    ASKEW = "the pose moves the wrong way; check its heading and its axes"
    JUMPED = (
        "the pose jumped; check for lost tracking, a base that restarted, or two sources on "
        "one topic"
    )
    TOO_FAR = "the pose moves further than commanded; check its scale, and who else commands"


@dataclass
class _Stretch:
    """What was asked and seen since the pose was last confirmed, in metres and radians."""

    # The pose when the heading was last seen to change, and the turn asked for since.
    facing: Pose
    turn_pending: float = 0.0
    asked: float = 0.0
    turn_asked: float = 0.0
    # Ahead, and to the left.
    seen: complex = 0j
    turned: float = 0.0
    turned_contrary: float = 0.0

    def ask(self, metres: float, radians: float) -> None:
        self.asked += metres
        self.turn_asked += radians
        self.turn_pending += radians

    def see(self, last: Pose, pose: Pose) -> None:
        turn = turn_between(last, pose)
        self.seen += (pose.point - last.point) / cmath.rect(1.0, last.yaw + turn / 2)
        self.turned += turn
        if abs(swung := turn_between(self.facing, pose)) > _LEAST_TURN_SEEN:
            contrary = abs(swung) if swung * self.turn_pending < 0 else -abs(swung)
            self.turned_contrary = max(self.turned_contrary + contrary, 0.0)
            self.facing, self.turn_pending = pose, 0.0

    def forgive_being_carried(self) -> None:
        """The way ahead is kept, since it may be a stalled tracker catching up."""
        self.seen, self.turned, self.turn_asked = complex(max(self.seen.real, 0.0)), 0.0, 0.0


class PoseCheck:
    def __init__(self, driving: Driving, pose: Pose, now: float) -> None:
        self._driving = driving
        self._stride = driving.blind / 5
        self._braking_time = _LAG + driving.max_speed / _BRAKING
        self._velocity, self._commanded_at = Velocity(), now
        self._moves: deque[tuple[float, Velocity]] = deque()
        self._last, self._last_seen_at = pose, now
        self.trusted, self._stretch = pose, _Stretch(pose)
        # In metres and radians about the trusted pose: where a robot in doubt can be.
        self._room = 0.0, 0.0
        self.trust()

    def trust(self) -> None:
        """Take the latest pose as right."""
        self.doubt: Doubt | None = None
        self._surplus = 0.0
        self._still: tuple[Pose, float] | None = None
        self._confirm()

    @property
    def unseen(self) -> float:
        """Metres commanded since the pose was last seen to follow."""
        return self._stretch.asked

    def command(self, velocity: Velocity, now: float) -> None:
        # After a longer pause, the guard has stopped the wheels.
        seconds = min(now - self._commanded_at, PULSE_LOST)
        forward, turn = self._velocity
        is_trim = abs(turn) <= _TRIM * self._driving.max_turn_rate
        self._stretch.ask(forward * seconds, 0.0 if is_trim else turn * seconds)
        self._velocity, self._commanded_at = velocity, now
        if any(velocity):
            self._moves.append((now, velocity))

    def see(self, pose: Pose, now: float) -> None:
        while self._moves and self._moves[0][0] < self._last_seen_at - self._braking_time:
            self._moves.popleft()
        last, gap = self._last, now - self._last_seen_at
        self._last, self._last_seen_at = pose, now
        if self.doubt:
            self._look_for_sense(last, gap, now)
        elif not pose.is_near(last, *self._reach(gap, self._stretch)):
            self._raise(Doubt.JUMPED, gap)
        elif doubt := self._follow(last):
            self._raise(doubt, gap)

    def _follow(self, last: Pose) -> Doubt | None:
        stretch, driving = self._stretch, self._driving
        stretch.see(last, self._last)
        if not self._moves:
            self.trusted = self._last
            stretch.forgive_being_carried()

        ahead, swing = stretch.seen.real, _LEVER * abs(stretch.turned)
        aside, back = max(abs(stretch.seen.imag) - swing, 0.0), max(-ahead - swing, 0.0)
        if ahead >= self._stride and aside <= _WIDEST_DRIFT * ahead:
            self._surplus = max(self._surplus + ahead - 2 * stretch.asked, 0) if self._moves else 0
            self._confirm()
            coasting = driving.max_speed * self._braking_time / 2
            return Doubt.TOO_FAR if self._surplus > driving.blind + coasting else None
        if math.hypot(aside, back) > driving.blind / 2 or stretch.turned_contrary > math.tau:
            return Doubt.ASKEW
        most_turn = max(_LEAST_TURN_UNSEEN, 1.5 * driving.max_turn_rate)
        is_turn_unseen = abs(stretch.turn_asked) > max(most_turn, 5 * abs(stretch.turned))
        return Doubt.STUCK if stretch.asked > driving.blind or is_turn_unseen else None

    def _confirm(self) -> None:
        self.trusted, self._stretch = self._last, _Stretch(self._last)

    def _reach(self, gap: float, unseen: _Stretch) -> tuple[float, float]:
        """How far the robot may have gone, and turned, between two poses."""
        speed = max([velocity.forward for _, velocity in self._moves], default=0.0)
        rate = max([abs(velocity.turn) for _, velocity in self._moves], default=0.0)
        # Poses come in bursts, so two that arrive together may be some way apart.
        seconds = min(gap + _LAG / 2, self._braking_time)
        return (
            self._driving.blind / 3 + speed * seconds + _EXCESS * unseen.asked,
            _LEAST_TURN_JUMPED + rate * seconds + _EXCESS * abs(unseen.turn_pending),
        )

    def _raise(self, doubt: Doubt, gap: float) -> None:
        self.doubt = doubt
        metres, radians = self._reach(gap + _LAG, self._stretch)
        # Unless the pose jumped, the trusted heading may be the very thing that was wrong.
        self._room = (
            metres,
            radians + abs(self._stretch.turned) if doubt is Doubt.JUMPED else math.pi,
        )

    def _look_for_sense(self, last: Pose, gap: float, now: float) -> None:
        pose = self._last
        has_leapt = not pose.is_near(last, *self._reach(gap, _Stretch(last)))
        if has_leapt or (self._still and not pose.is_near(self._still[0], self._stride, 0.2)):
            self._still = (pose, now) if pose.is_near(self.trusted, *self._room) else None
        elif self._still and now - self._still[1] >= _SECONDS_TO_HOLD_STILL:
            self.trust()
