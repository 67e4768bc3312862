"""Decides whether a robot may move at all. News and time go in; a velocity comes out."""

import math
import posixpath
from collections.abc import Sequence

from oddic_ros.motion.barrier import within_arena
from oddic_ros.motion.command_history import CommandHistory
from oddic_ros.motion.controller import Controller
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.locator import Memory
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.peer import Peer, Whereabouts
from oddic_ros.motion.pose_monitor import PoseMonitor
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving, Place
from oddic_ros.motion.status import DriverStatus, Halt, Hindrance
from oddic_ros.motion.stops import Stop, Stops
from oddic_ros.motion.surroundings import Surroundings
from oddic_ros.protocol.convoy.course import Course
from oddic_ros.protocol.messages import is_sound

# Long enough to hear a stop that is repeated once a second.
_SECONDS_TO_LISTEN = 2.0
_STOP_REMEDIES = {
    Stop.OPERATOR: "emergency stop by the operator; run `oddic stop FILE --release`",
    Stop.FLEET: "emergency stop of the fleet; run `oddic stop FILE --release`",
    Stop.ROBOT: "emergency stop of this robot; run `oddic stop FILE --release`",
}
_GO_ON = "If it is out of the way, run `oddic stop FILE --release`"
_ON_ONE_SPOT = (
    "{} claims the very spot that this robot is on; if each has a map of its own, type their poses "
    "in and set odometry: start, or else check that both are tracked and localised"
)
_DISBELIEVED = (
    "disbelieves {}, whose body is not where it claims; if that robot is honest, check its pose "
    "and this robot's scan_pose, or list it in below_scan if the beam passes over it"
)
_UNCONNECTED = (Halt.NO_BASE, Halt.NO_GUARD)
_NO_CONSENSUS = Hindrance(Halt.NO_CONSENSUS, "no fresh agreed value; see the robot node's log")
_LISTENING = Hindrance(Halt.LISTENING, "listening for an emergency stop before it moves")


class Pilot:
    def __init__(
        self,
        driving: Driving,
        place: Place,
        memory: Memory | None = None,
        stops: Stops | None = None,
        *,
        obstacles: Sequence[Obstacle] = (),
        has_scan: bool = False,
    ) -> None:
        self.stops = stops or Stops()
        self._history = CommandHistory(driving)
        self.pose_monitor = PoseMonitor(driving, place, memory or Memory(), self._history)
        names = [posixpath.basename(each) for each in place.peers]
        self.peers = [
            Peer(names[index] if names else "a peer", topic, place.peer_mark(index), driving)
            for index, topic in enumerate(place.peer_odometry)
        ]
        # What only the node can know: a missing base, guard or clock.
        self.connection_faults: dict[Halt, str] = {}
        self._driving = driving
        self._place = place
        self._last_known = (memory and memory.pose) or place.mark
        self.surroundings = Surroundings(
            driving, place, self.pose_monitor, self.peers, obstacles, has_scan=has_scan
        )
        self._controller = Controller(
            driving, place, self._history, self.pose_monitor, self.peers, self.surroundings
        )
        self._course, self._offset, self._aimed_at = _standing_at((0.0, 0.0)), 0j, 0.0
        self._has_led = self._has_driven = False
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
        self.pose_monitor.overrule()
        self._controller.reset()
        self.surroundings.forget()
        self._has_driven |= self._has_consensus(now)
        for peer in self.peers:
            peer.is_waived = bool(peer.whereabouts(now).problem)

    def is_listening(self, now: float) -> bool:
        return now < self._listens_until

    def first_value(self) -> list[float] | None:
        """What a robot with a measured pose proposes: the origin that would put its slot here."""
        if (pose := self.pose_monitor.trusted) is None:
            return None
        return [pose.x - self._place.offset[0], pose.y - self._place.offset[1]]

    def goal(self, now: float) -> Pose | None:
        """The slot. A halted robot's own controller is told to stay where it was halted instead."""
        if self._place.own_controller and self.hindrance(now):
            if self._has_led and self._hold is None:
                self._hold = self.pose_monitor.trusted
            return self._hold
        if not self._has_consensus(now):
            return None
        self._has_led, self._hold = True, None
        slot = within_arena(self._slot(now)[0], self._driving)
        return Pose(slot.real, slot.imag, math.remainder(self._course.heading, math.tau))

    def hindrance(self, now: float) -> Hindrance | None:
        return self._hindrance(self.surroundings.whereabouts(now), now)

    def warnings(self, now: float) -> list[str]:
        return [
            *(
                ["no progress towards its slot; trying again"]
                if self._controller.is_retrying
                else []
            ),
            *map(_DISBELIEVED.format, self.surroundings.disbelieved),
            *(each.problem for each in self.surroundings.whereabouts(now) if each.problem),
        ]

    def command(self, now: float) -> Velocity:
        pose = self.pose_monitor.latest
        if self._listens_until == math.inf and (pose or self._place.own_controller):
            self._listens_until = now + _SECONDS_TO_LISTEN
        self._account(now)
        is_barred = self._interlock() or self._connection_fault(*_UNCONNECTED) or self._waiting(now)
        if is_barred or not pose or self._place.own_controller or self._scan_fault(now):
            return self._send(Velocity())
        if (turn := self.pose_monitor.test_turn(now)) is not None:
            if self.pose_monitor.hold():
                self._controller.note_outside_help()
            return self._send(Velocity(0.0, turn))
        around = self.surroundings.whereabouts(now)
        if self.pose_monitor.hindrance(now) or self._blindness(around, now):
            return self._send(Velocity())
        self._has_driven = True
        return self._send(self._controller.velocity(pose, *self._slot(now), around, now))

    def stand(self, now: float) -> Velocity:
        """A command of zero, for when time is not passing."""
        self._account(now)
        return self._send(Velocity())

    def status(self, now: float) -> DriverStatus:
        halt, reason = self.hindrance(now) or (None, "")
        pose_monitor, locator = self.pose_monitor, self.pose_monitor.locator
        # A robot outside the arena is most likely where it says, such as on its charger.
        guess = pose_monitor.latest if pose_monitor.is_outside_the_arena else self._last_known
        return DriverStatus(
            halt,
            reason,
            pose_monitor.trusted or guess,
            pose_monitor.hindrance(now) is None,
            locator.frames,
            in_range=self._in_range(now),
            is_fleet_stopped=self.stops.hold_the_fleet,
            doubt=pose_monitor.doubt(now),
            frame_name=locator.frame_name,
            disbelieved=self.surroundings.disbelieved,
        )

    def _account(self, now: float) -> None:
        asked = self._history.advance(now)
        self.pose_monitor.ask(*asked, now)
        self._controller.dead_band.watch(self._history.velocity, asked, self.pose_monitor.smooth)
        self.surroundings.update(asked[0], now)

    def _send(self, velocity: Velocity) -> Velocity:
        self._history.velocity = self._driving.within_wheel_limit(velocity)
        return self._history.velocity

    def _in_range(self, now: float) -> str:
        if (reach := self._place.radio_range) is None:
            return ""
        here = self.pose_monitor.trusted
        points = (peer.whereabouts(now).point for peer in self.peers)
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
        if not self._place.own_controller:
            return (
                self._interlock()
                or self.pose_monitor.hindrance(now)
                or self._connection_fault(*_UNCONNECTED)
                or self._scan_fault(now)
                or self._blindness(around, now)
                or self._waiting(now)
                or self.pose_monitor.hold()
                or self._controller.hindrance()
            )
        # Such a robot needs a pose from us only to propose from, or to tell whose `map` it has.
        locator = self.pose_monitor.locator
        needs_a_pose = self._place.measured and not self.pose_monitor.trusted
        needs_a_pose |= locator.is_in_a_map and locator.frames.pose is None
        return (
            self._interlock()
            or (self.pose_monitor.hindrance(now) if needs_a_pose else None)
            or self._waiting(now)
        )

    def _interlock(self) -> Hindrance | None:
        if self.stops.held:
            reason = next(text for stop, text in _STOP_REMEDIES.items() if stop in self.stops.held)
            return Hindrance(Halt.EMERGENCY, reason)
        return self._connection_fault(Halt.CLOCK)

    def _connection_fault(self, *halts: Halt) -> Hindrance | None:
        faults = self.connection_faults
        return next((Hindrance(halt, faults[halt]) for halt in halts if halt in faults), None)

    def _scan_fault(self, now: float) -> Hindrance | None:
        scans = self.surroundings.scans
        return scans.hindrance(now) if scans else None

    def _waiting(self, now: float) -> Hindrance | None:
        if not self._has_consensus(now):
            return _NO_CONSENSUS
        return _LISTENING if self.is_listening(now) else None

    def _blindness(self, around: Sequence[Whereabouts], now: float) -> Hindrance | None:
        here, separation = (self.pose_monitor.latest or Pose()).point, self._driving.separation
        for point, doubt, is_lost, problem, _ in around:
            if is_lost and (point is None or abs(point - here) < doubt + separation):
                return Hindrance(Halt.BLIND, f"will not drive blind: {problem}. {_GO_ON}")
        return None if self._has_driven else self._shared_spot(here, now)

    def _shared_spot(self, here: complex, now: float) -> Hindrance | None:
        """The scan judges one peer that claims it. If all do, their frames are at fault."""
        claims = [(peer.name, peer.whereabouts(now)) for peer in self.peers]
        on_it = [
            name
            for name, (point, _, _, problem, _) in claims
            if point is not None and not problem and abs(point - here) < self._driving.body_radius
        ]
        if len(on_it) < len(claims):
            on_it = [name for name in on_it if name not in self.surroundings.disbelieved]
        return Hindrance(Halt.BLIND, _ON_ONE_SPOT.format(on_it[0])) if on_it else None


def _standing_at(point: Sequence[float]) -> Course:
    return Course(point[0], point[1], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
