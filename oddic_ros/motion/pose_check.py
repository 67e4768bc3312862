"""A robot drives only as far as its pose has been seen to follow its commands.

When the two part, either the pose is wrong or something else has the wheels, such as a lock or a
joystick. One test tells which, whatever the mismatch was:

| State     | The robot                    | Leaves it for                                      |
| --------- | ---------------------------- | -------------------------------------------------- |
| FOLLOWING | Drives.                      | TESTING on a mismatch.                             |
| TESTING   | Turns on the spot, at times. | TRIAL once the pose follows the turns.             |
| TRIAL     | Drives a few centimetres.    | FOLLOWING if the pose follows; else WRONG.         |
| WRONG     | Stands.                      | TESTING once the pose has been moved by any cause. |

A pose that leaps is WRONG at once, until it leaps back. A failed trial goes back to TESTING if the
wheel odometry shows that the base did not obey. The way that a wrong pose can cost is thus
`Driving.most_unseen` and one trial.
"""

import math
from enum import Enum, auto

from oddic_ros.motion.command_history import CommandHistory
from oddic_ros.motion.geometry import Pose, Velocity, dot
from oddic_ros.motion.motion_balance import Mismatch, MotionBalance
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.turn_test import TurnTest, turn_rate

_EXCESS = 1.3
_LEAST_TURN_JUMPED = 0.4
# Poses come in bursts, so two that arrive together may be this many seconds apart.
_BURST = 0.25
_LONGEST_GAP = 1.0
_SECONDS_TO_HOLD_STILL = 1.0
# The speed falls over this many seconds as the way that may go unseen runs out.
_SECONDS_TO_EASE_OFF = 0.15
# A trial must last long enough for a slow base to get going.
_SECONDS_A_TRIAL = 1.25


class State(Enum):
    FOLLOWING = auto()
    TESTING = auto()
    TRIAL = auto()
    WRONG = auto()


class PoseCheck:
    def __init__(self, driving: Driving, history: CommandHistory, pose: Pose, now: float) -> None:
        self.state = State.FOLLOWING
        self.mismatch = Mismatch.UNSEEN
        # The last pose that was confirmed.
        self.trusted = pose
        self._driving, self._history = driving, history
        self._balance = MotionBalance(driving, history, pose)
        self._last, self._last_seen_at = pose, now
        self._test = TurnTest(driving, pose, now, 1.0)
        # The second witness: now, and when the pose was last confirmed or a trial began.
        self._wheels: Pose | None = None
        self._wheels_then: Pose | None = None
        self._is_vouched_for = self._is_trial_due = False
        # While WRONG: where the robot can be, in metres and radians about the trusted pose;
        self._room = 0.0, 0.0
        # and where the pose came to rest, and when.
        self._rest: tuple[Pose, float] | None = None

    @property
    def owed(self) -> float:
        """Metres commanded that the pose has yet to show."""
        return self._balance.exposure

    @property
    def doubt(self) -> float:
        """How far the robot may be from the trusted pose, or while TESTING from the latest."""
        if self.state is not State.WRONG and (by_wheels := self._by_the_wheels()) is not None:
            return min(abs(by_wheels), self.owed)
        return self._balance.owed + self._balance.asked + self._driving.stride

    @property
    def has_witness(self) -> bool:
        return self._by_the_wheels() is not None

    def trust(self) -> None:
        """Take the latest pose as right."""
        self._balance = MotionBalance(self._driving, self._history, self._last)
        self._confirm()

    def ask(self, metres: float, radians: float, now: float) -> None:
        self._balance.ask(metres, radians, now)

    def limit(self, forward: float) -> float:
        """The forward speed that is allowed in place of this one."""
        driving = self._driving
        # A base that does less than it is asked must be left room for its next stride.
        left = driving.most_unseen - _EXCESS * self._balance.shortfall
        steady = driving.speed_to_stop_within(left, driving.lag)
        return min(forward, steady, max(self._room_ahead(), 0.0) / _SECONDS_TO_EASE_OFF)

    def trial(self, wanted: Velocity, room: float) -> Velocity:
        """What to drive during a TRIAL, with this many metres free ahead.

        Once the robot wants to go ahead, it turns until it has room. The trial is then driven in
        one piece, because a base may ignore the fragments.
        """
        self._is_trial_due |= wanted.forward > 0
        if not self._is_trial_due:
            return Velocity(0.0, wanted.turn)
        if not self._balance.asked and room < 1.3 * self._trial_length:
            return Velocity(0.0, -turn_rate(self._driving))
        return Velocity(self.limit(self._trial_length / _SECONDS_A_TRIAL))

    def test_turn(self, now: float) -> float:
        """The turn rate while TESTING."""
        turn = self._test.command(self._wheels, now)
        if self._test.is_pose_frozen:
            self._condemn(Mismatch.UNSEEN)
        return turn

    def see(self, pose: Pose, now: float, wheels: Pose | None = None) -> None:
        """`wheels` is the pose by wheel odometry, if that is a source apart from this pose."""
        last, gap = self._last, now - self._last_seen_at
        self._last, self._last_seen_at, self._wheels = pose, now, wheels
        if self.state is State.WRONG:
            self._look_for_sense(last, gap, now)
        elif self._has_jumped(last, pose, gap):
            self._condemn(Mismatch.JUMPED, gap)
        elif self.state is State.TESTING:
            self._test.see(pose, now)
            if self._test.is_passed:
                self._begin_trial()
        else:
            self._follow(last, now)

    def _has_jumped(self, last: Pose, pose: Pose, gap: float) -> bool:
        (metres, radians), step = self._reach(gap, self._balance), pose.point - last.point
        if max(dot(step, last.heading), dot(step, pose.heading)) < 0:
            # Commands that have yet to show cannot explain a step back.
            metres, _ = self._reach(gap)
        return not pose.is_near(last, metres, radians)

    def _follow(self, last: Pose, now: float) -> None:
        balance = self._balance
        if balance.see(last, self._last, now):
            self._confirm()
        if self._is_left_alone(now):
            # It may be carried about. The way ahead is kept: a stalled tracker may be catching up.
            ahead = max(balance.seen.real, 0.0)
            balance.forget(self._last)
            balance.seen, balance.surplus, self.trusted = complex(ahead), 0.0, self._last
        is_out_of_room = self._room_ahead() < self._driving.stride / 4
        if not (mismatch := balance.mismatch(now, is_out_of_room=is_out_of_room)):
            return
        is_again = self.state is State.TRIAL or (
            mismatch is self.mismatch is Mismatch.TOO_FAR and not self._is_vouched_for
        )
        by_wheels = self._by_the_wheels()
        if is_again and (by_wheels is None or by_wheels.real > self._driving.stride / 2):
            self._condemn(mismatch)
        else:
            self._begin_test(mismatch, now)

    def _confirm(self) -> None:
        self.state, self.trusted, self._wheels_then = State.FOLLOWING, self._last, self._wheels
        self._is_vouched_for = self._is_vouched_for or not self._balance.surplus

    def _begin_test(self, mismatch: Mismatch, now: float) -> None:
        self.state, self.mismatch, self._is_vouched_for = State.TESTING, mismatch, False
        self._test = TurnTest(self._driving, self._last, now, self._balance.turn_pending)

    def _begin_trial(self) -> None:
        self.state, self.trusted, self._wheels_then = State.TRIAL, self._last, self._wheels
        self._balance.forget(self._last)
        self._balance.begin_trial()
        self._is_trial_due = False

    def _condemn(self, mismatch: Mismatch, gap: float = 0.0) -> None:
        metres, radians = self._reach(gap + self._driving.lag, self._balance)
        moved = abs(self._balance.seen)
        if self.state is State.TESTING:
            self.trusted = self._test.still_on
        self.state, self.mismatch, self._rest = State.WRONG, mismatch, None
        # Unless the pose jumped, the trusted heading may be the very thing that was wrong.
        self._room = metres + moved, radians if mismatch is Mismatch.JUMPED else math.pi

    def _look_for_sense(self, last: Pose, gap: float, now: float) -> None:
        pose, rest, driving = self._last, self._rest, self._driving
        has_leapt = not pose.is_near(last, *self._reach(gap))
        can_be_here = pose.is_near(self.trusted, *self._room)
        if has_leapt and not can_be_here:
            self.mismatch, self._rest = Mismatch.JUMPED, None
        elif self.mismatch is Mismatch.JUMPED:
            if has_leapt or (rest and not pose.is_near(rest[0], 1.5 * driving.stride, 0.2)):
                self._rest = (pose, now) if can_be_here else None
            elif rest and now - rest[1] >= _SECONDS_TO_HOLD_STILL:
                self.trust()
        elif has_leapt or (rest and not pose.is_near(rest[0], *self._reach(0.0))):
            self._begin_test(self.mismatch, now)
        elif not rest and self._is_left_alone(now):
            self._rest = pose, now

    def _is_left_alone(self, now: float) -> bool:
        """Whether the last command is too long ago to explain any motion."""
        return now > self._history.last_moved_at + self._driving.seconds_to_stop

    def _by_the_wheels(self) -> complex | None:
        if self._wheels and self._wheels_then:
            return self._wheels_then.inverse().then(self._wheels).point
        return None

    @property
    def _trial_length(self) -> float:
        return self._driving.blind / 3

    def _room_ahead(self) -> float:
        balance = self._balance
        if self.state is State.TRIAL:
            return self._trial_length - balance.asked
        return min(self._driving.blind - balance.asked, self._driving.most_unseen - self.owed)

    def _reach(self, gap: float, unseen: MotionBalance | None = None) -> tuple[float, float]:
        """How far the robot may have gone, and turned, between two poses, whoever drove it."""
        driving, gap = self._driving, min(gap, _LONGEST_GAP)
        metres = driving.blind / 3 + 2 * driving.max_speed * gap
        radians = _LEAST_TURN_JUMPED + driving.max_turn_rate * gap
        if unseen:
            metres += _BURST * self._history.velocity.forward + _EXCESS * unseen.exposure
            radians += _BURST * self._history.fastest_turn + _EXCESS * abs(unseen.turn_pending)
        return metres, radians
