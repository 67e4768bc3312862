"""What a robot has commanded, set against what its pose has shown.

The way is cut into strides. Over each, the motion seen is summed in the robot's own frame, so a
delay does not matter, and the stride is confirmed when that sum leads ahead. The bounds are loose,
because a base may lag, slip or be slower than asked.
"""

import cmath
import math
from enum import Enum

from oddic_ros.motion.command_history import CommandHistory
from oddic_ros.motion.geometry import Pose, clamp, turn_between
from oddic_ros.motion.settings import Driving

# Metres from the tracked point to the middle of the axle, which turning swings sideways.
_LEVER = 0.08
# The tangent of the widest angle between the heading and the way gone.
_WIDEST_DRIFT = 0.6
# A base may do as little as one part in this many of what it is asked, or this many times as much.
_LEAST_PART = 4
_MOST_TIMES = 2
# In radians.
_SWING = 0.3
_LEAST_TURN_UNSEEN = 3.0
# Below this many radians a metre, a turn may only be making up for uneven wheels.
_TRIM = 2.5
# The slowest base needs this long, besides its latency, to get a stride along.
_SECONDS_TO_START = 1.4
# Metres a second. A base that ignores less is not held.
_FIRM = 0.06


class Mismatch(Enum):
    UNSEEN = (
        "the pose does not follow the commands; check that the tracker sees the robot, "
        "and that its wheels grip"
    )
    ASKEW = "the pose moves the wrong way; check its heading and its axes"
    TOO_FAR = "the pose moves further than commanded; check its scale"
    JUMPED = (
        "the pose jumped; check for lost tracking, a base that restarted, or two sources on "
        "one topic"
    )


class MotionBalance:
    def __init__(self, driving: Driving, history: CommandHistory, pose: Pose) -> None:
        self._driving = driving
        self._history = history
        # Since the last confirmed stride: the metres asked, and those still owed from before it.
        self.asked = self.owed = 0.0
        # Metres seen beyond what any base would make of the commands.
        self.surplus = 0.0
        # The metres by which the last stride fell short of its commands.
        self.shortfall = 0.0
        # Radians asked since the heading was last seen to swing.
        self.turn_pending = 0.0
        # The metres of firm commands in a row, and when the pose should have shown them.
        self._firmly_asked, self._due_at = 0.0, math.inf
        self._is_out_of_room = self._is_on_trial = False
        self.forget(pose)

    def forget(self, pose: Pose) -> None:
        """Forget what was seen. What was asked for may have been driven, and still counts."""
        # Ahead, and to the left.
        self.seen = 0j
        self._turned = self._turned_contrary = self._turn_unseen = self.turn_pending = 0.0
        self._facing = pose

    def ask(self, metres: float, radians: float, now: float) -> None:
        self.asked += metres
        if self._history.velocity.forward >= _FIRM:
            self._firmly_asked += metres
            self._due_at = min(self._due_at, now + self._driving.lag + _SECONDS_TO_START)
        elif not self._is_out_of_room:
            self._firmly_asked, self._due_at = 0.0, math.inf
        if abs(radians) > _TRIM * metres:
            self.turn_pending += radians

    def see(self, last: Pose, pose: Pose, now: float) -> bool:
        """Whether this confirms a stride."""
        turn = turn_between(last, pose)
        self.seen += (pose.point - last.point) / cmath.rect(1.0, last.yaw + turn / 2)
        self._turned += turn
        if abs(swung := turn_between(self._facing, pose)) > _SWING:
            unseen = abs(self.turn_pending) - _LEAST_PART * abs(swung)
            contrary = abs(swung) if swung * self.turn_pending < 0 else -abs(swung)
            self._turn_unseen = max(self._turn_unseen + unseen, 0.0)
            self._turned_contrary = max(self._turned_contrary + contrary, 0.0)
            self._facing, self.turn_pending = pose, 0.0
        ahead, stride = self.seen.real, self._driving.stride
        # A base that is being slowed down may end its trial short of a whole stride.
        is_over = self._is_on_trial and now > self._due_at
        least = clamp(self.asked / _LEAST_PART, stride / 2, stride) if is_over else stride
        if ahead < least or self._astray()[0] > _WIDEST_DRIFT * ahead:
            return False
        self.shortfall = clamp(self.asked - ahead, 0.0, (_LEAST_PART - 1) * stride)
        self.surplus = max(self.surplus + ahead - _MOST_TIMES * self.asked, 0.0)
        self.settle()
        return True

    def settle(self) -> None:
        """Take the pose as having followed. Only the latest commands can still be owed."""
        self.owed = min(self.exposure, self._history.stopping_distance)
        self.asked = self._turned = self._turned_contrary = 0.0
        self.seen, self._firmly_asked, self._due_at = 0j, 0.0, math.inf
        self._is_on_trial = False

    def begin_trial(self) -> None:
        """Judge the next commands by themselves, though a surplus that goes on counts at once."""
        self.owed, self.asked = self.owed + self.asked, 0.0
        self._firmly_asked, self._due_at, self._is_on_trial = 0.0, math.inf, True
        self.surplus = min(self.surplus, self._most_surplus - 2 * self._driving.stride)

    @property
    def exposure(self) -> float:
        """How far the robot may go beyond its pose, if that has frozen."""
        return max(self.owed + self.asked - max(self.seen.real, 0.0), 0.0)

    def mismatch(self, now: float, *, is_out_of_room: bool) -> Mismatch | None:
        driving = self._driving
        if math.hypot(*self._astray()) > driving.blind / 3 or self._turned_contrary > math.tau:
            return Mismatch.ASKEW
        if self.surplus > self._most_surplus:
            return Mismatch.TOO_FAR
        most_turn = _LEAST_TURN_UNSEEN + driving.max_turn_rate * driving.lag / 2
        if self._turn_unseen + abs(self.turn_pending) > most_turn:
            return Mismatch.UNSEEN
        self._is_out_of_room = is_out_of_room
        if is_out_of_room and self._due_at == math.inf:
            self._due_at = now + driving.lag + _SECONDS_TO_START
        is_much = self._firmly_asked - self._history.in_flight > _LEAST_PART * driving.stride
        return Mismatch.UNSEEN if now > self._due_at and (is_much or is_out_of_room) else None

    @property
    def _most_surplus(self) -> float:
        return self._driving.most_unseen

    def _astray(self) -> tuple[float, float]:
        """The metres seen sideways, and backwards."""
        swing = _LEVER * abs(self._turned)
        return max(abs(self.seen.imag) - swing, 0.0), max(-self.seen.real - swing, 0.0)
