"""Decides whether a robot may move at all. News and time go in; a velocity comes out."""

import math
import posixpath
from collections.abc import Sequence

from oddic_ros.motion.barrier import safe_speed, within_arena
from oddic_ros.motion.bearings import Bearings
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.locator import Memory
from oddic_ros.motion.peer import Peer, Whereabouts
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving, Place
from oddic_ros.motion.status import DriverStatus, Halt, Hindrance
from oddic_ros.motion.steering import Steering
from oddic_ros.motion.stops import Stop, Stops
from oddic_ros.protocol.convoy.course import Course
from oddic_ros.protocol.messages import is_sound

# Long enough to hear a stop that is repeated once a second.
_SECONDS_TO_LISTEN = 2.0
# Shares of the top speed and rate that a real base may be unable to go as slowly as.
_CREEPING = 0.2
# In blind distances.
_LONGEST_CREEP = 0.4
_STOP_REMEDIES = {
    Stop.OPERATOR: "emergency stop by the operator; run `oddic stop FILE --release`",
    Stop.FLEET: "emergency stop of the fleet; run `oddic stop FILE --release`",
    Stop.ROBOT: "emergency stop of this robot; run `oddic stop FILE --release`",
}
_NO_CONSENSUS = Hindrance(Halt.NO_CONSENSUS, "no fresh agreed value; see the robot node's log")
_LISTENING = Hindrance(Halt.LISTENING, "listening for an emergency stop before it moves")


class Pilot:
    def __init__(
        self,
        driving: Driving,
        place: Place,
        memory: Memory | None = None,
        stops: Stops | None = None,
    ) -> None:
        self.stops = stops or Stops()
        self.bearings = Bearings(driving, place, memory or Memory())
        names = [posixpath.basename(each) for each in place.peers]
        self.peers = [
            Peer(names[index] if names else "a peer", topic, place.peer_mark(index), driving)
            for index, topic in enumerate(place.peer_odometry)
        ]
        # What only the node can know: a missing base, guard or clock.
        self.wiring: dict[Halt, str] = {}
        self._driving = driving
        self._place = place
        self._last_known = (memory and memory.pose) or place.mark
        self._steering = Steering(driving, place)
        self._course, self._offset, self._aimed_at = _standing_at((0.0, 0.0)), 0j, 0.0
        self._has_led = False
        self._hold: Pose | None = None
        self._goal_good_until = -math.inf
        self._fleet_heard_until = self._listens_until = math.inf

    def aim(self, agreed: Sequence[float], now: float) -> None:
        if len(agreed) == 2 and is_sound(agreed):
            self.follow(_standing_at(agreed), now)

    def follow(self, course: Course, now: float) -> None:
        if (offset := self._place.offset_in(course.shape)) is not None:
            self._course, self._offset, self._aimed_at = course, offset, now
            self._goal_good_until = self._timeout_after(now)

    def note_contact(self, moment: float) -> None:
        """When the neighbours behind the agreed value were last heard, which may be long before."""
        self._fleet_heard_until = self._timeout_after(moment)

    def overrule(self, now: float) -> None:
        """The operator vouches for this robot's pose, and that lost peers are out of its way."""
        self.bearings.overrule()
        for peer in self.peers:
            peer.is_waived = peer.whereabouts(now).is_lost

    def is_listening(self, now: float) -> bool:
        return now < self._listens_until

    def first_value(self) -> list[float] | None:
        """What a robot with a measured pose proposes: the origin that would put its slot here."""
        if (pose := self.bearings.trusted) is None:
            return None
        return [pose.x - self._place.offset[0], pose.y - self._place.offset[1]]

    def goal(self, now: float) -> Pose | None:
        """The slot. A halted robot's own controller is told to stay where it was halted instead."""
        if self._place.own_controller and self.hindrance(now):
            if self._has_led and self._hold is None:
                self._hold = self.bearings.trusted
            return self._hold
        if not self._has_consensus(now):
            return None
        self._has_led, self._hold = True, None
        slot = within_arena(self._slot(now)[0], self._driving)
        return Pose(slot.real, slot.imag, math.remainder(self._course.heading, math.tau))

    def hindrance(self, now: float) -> Hindrance | None:
        return self._hindrance([peer.whereabouts(now) for peer in self.peers], now)

    def warnings(self, now: float) -> list[str]:
        return [found.problem for peer in self.peers if (found := peer.whereabouts(now)).problem]

    def command(self, now: float) -> Velocity:
        if self._listens_until == math.inf and (self.bearings.latest or self._place.own_controller):
            self._listens_until = now + _SECONDS_TO_LISTEN
        around, pose = [peer.whereabouts(now) for peer in self.peers], self.bearings.latest
        is_free = pose and not self._place.own_controller and not self._hindrance(around, now)
        velocity = self._steer(pose, around, now) if pose and is_free else Velocity()
        self.bearings.command(velocity, now)
        return velocity

    def stand(self, now: float) -> Velocity:
        """A command of zero, for when time is not passing."""
        self.bearings.command(Velocity(), now)
        return Velocity()

    def status(self, now: float) -> DriverStatus:
        halt, reason = self.hindrance(now) or (None, "")
        return DriverStatus(
            halt,
            reason,
            self.bearings.trusted or self._last_known,
            self.bearings.hindrance(now) is None,
            self.bearings.locator.frames,
            in_range=self._in_range(now),
            is_fleet_stopped=self.stops.hold_the_fleet,
        )

    def _in_range(self, now: float) -> str:
        if (reach := self._place.radio_range) is None:
            return ""
        here, points = self.bearings.trusted, (peer.whereabouts(now).point for peer in self.peers)
        return "".join(
            "1" if here and there is not None and abs(there - here.point) <= reach else "0"
            for there in points
        )

    def _slot(self, now: float) -> tuple[complex, complex]:
        return self._course.slot(self._offset, now - self._aimed_at)

    def _has_consensus(self, now: float) -> bool:
        return now <= min(self._goal_good_until, self._fleet_heard_until)

    def _timeout_after(self, moment: float) -> float:
        # The zero goes out at the next step, which must not be later than the timeout.
        timeout = self._driving.consensus_timeout
        return moment + max(timeout - CONTROL_PERIOD, timeout / 2)

    def _hindrance(self, around: Sequence[Whereabouts], now: float) -> Hindrance | None:
        if self.stops.held:
            reason = next(text for stop, text in _STOP_REMEDIES.items() if stop in self.stops.held)
            return Hindrance(Halt.EMERGENCY, reason)
        if Halt.CLOCK in self.wiring:
            return Hindrance(Halt.CLOCK, self.wiring[Halt.CLOCK])
        if not self._place.own_controller:
            if (
                found := self.bearings.hindrance(now)
                or self._miswiring()
                or self._blindness(around)
            ):
                return found
        elif self._place.measured and not self.bearings.trusted:
            # Such a robot needs a pose from us only to propose from.
            return self.bearings.hindrance(now)
        if not self._has_consensus(now):
            return _NO_CONSENSUS
        return _LISTENING if self.is_listening(now) else None

    def _miswiring(self) -> Hindrance | None:
        halts = (halt for halt in (Halt.NO_BASE, Halt.NO_GUARD) if halt in self.wiring)
        return next((Hindrance(halt, self.wiring[halt]) for halt in halts), None)

    def _blindness(self, around: Sequence[Whereabouts]) -> Hindrance | None:
        here = (self.bearings.latest or Pose()).point
        for peer, (point, doubt, is_lost, problem) in zip(self.peers, around, strict=True):
            if not is_lost or peer.is_waived:
                continue
            if point is None or abs(point - here) < doubt + self._driving.separation:
                return Hindrance(Halt.BLIND, f"will not drive blind: {problem}")
        return None

    def _steer(self, pose: Pose, around: Sequence[Whereabouts], now: float) -> Velocity:
        driving, here = self._driving, pose.point
        others = [
            _nearest_possible(each.point, each.doubt, here) if each.doubt else each.point
            for each in around
            if each.point is not None
        ]
        goal, drift = self._slot(now)
        wanted, turn = self._steering.wheels(pose, goal, others, now, drift)
        forward = safe_speed(wanted, pose, others, driving)
        effort = max(forward / driving.max_speed, abs(turn) / driving.max_turn_rate)
        if effort < _CREEPING and self.bearings.unseen > _LONGEST_CREEP * driving.blind:
            # The base does not move for so little. That is no fault, unless it is kept up.
            return Velocity()
        return Velocity(forward, turn)


def _standing_at(point: Sequence[float]) -> Course:
    return Course(point[0], point[1], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def _nearest_possible(point: complex, doubt: float, here: complex) -> complex:
    distance = abs(here - point)
    return point + (here - point) * min(doubt / distance, 0.99) if distance else point
