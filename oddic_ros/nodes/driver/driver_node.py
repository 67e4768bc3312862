"""Drives one differential-drive robot to its slot about the agreed point."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from std_msgs.msg import Float64, Float64MultiArray, String

from oddic_ros.errors import RunError
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading, Velocity
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.peer import Peer
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.pose_lies import PoseLiar, PoseLie
from oddic_ros.motion.pose_monitor import NO_FRESH_POSE
from oddic_ros.motion.scan.monitor import NO_FRESH_SCAN
from oddic_ros.motion.settings import CONTROL_PERIOD, STATUS_PERIOD, Driving, Place
from oddic_ros.motion.sources import Topics
from oddic_ros.motion.status import DriverStatus, Halt
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.alarm import make_alarm
from oddic_ros.nodes.common.parameters import declare, origin_of
from oddic_ros.nodes.common.pose_subscriber import hear_driver, hear_peer, hear_poses, pose_topic
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.unused_parameters import check_given
from oddic_ros.nodes.driver.claim_publisher import ClaimPublisher
from oddic_ros.nodes.driver.connection_monitor import WATCH_PERIOD, ConnectionMonitor
from oddic_ros.nodes.driver.diagnostics import DriverReport
from oddic_ros.nodes.driver.emergency_stop import EmergencyStop
from oddic_ros.nodes.driver.scan_subscriber import ScanSubscriber
from oddic_ros.nodes.driver.slot_publisher import SlotPublisher
from oddic_ros.nodes.driver.state_store import StateStore
from oddic_ros.protocol.convoy.course import parse_course
from oddic_ros.protocol.wire import PROPOSAL
from oddic_ros.scenario import tree
from oddic_ros.scenario.fingerprint import FINGERPRINT
from oddic_ros.settings import Settings, setting

if TYPE_CHECKING:
    from oddic_ros.nodes.driver.tf_source import TfSource


class _Options(Settings):
    guarded: bool = setting("Move only while a guard_node in this namespace answers.", False)
    memory: str | None = setting("The folder for what outlasts a restart.", None)
    fingerprint: str = setting(FINGERPRINT, "")
    obstacles: str = setting("As text, what `motion.obstacles` of a scenario holds.", "[]")
    pose_lie: str | None = setting("As text, a liar's lie about its pose.", None)


class DriverNode(FleetNode):
    is_auxiliary = True

    def __init__(self, **options: Any) -> None:
        super().__init__("driver", **options)
        driving, place, names = declare(self, Driving), declare(self, Place), declare(self, Topics)
        self._options = declare(self, _Options)
        check_given(self, is_strict=True)
        self._state_store = state_store = StateStore(self, self._options.memory)
        obstacles = tree.parse(self._options.obstacles, origin_of(self), "obstacles").items()
        self._pilot = pilot = Pilot(
            driving,
            place,
            state_store.recall_place(),
            state_store.recall_stops(),
            obstacles=[each.settings(Obstacle) for each in obstacles],
            has_scan=bool(names.scan),
        )
        self._alarm = make_alarm(self, self._drive, driving.odometry_timeout)
        self._connections = ConnectionMonitor(
            self, pilot, driving, place, names, guarded=self._options.guarded
        )
        self._emergency_stop = EmergencyStop(
            self, pilot.stops, lambda: pilot.overrule(self._alarm.now()), self._react
        )
        self._relays_stops = driving.relay_stops
        self._slot = SlotPublisher(self, pilot, place.height)
        self._report = DriverReport(self, pilot, self._alarm, self._own_problems)
        self._longest_pause = driving.odometry_timeout
        self._driven_at, self._told_at = time.monotonic(), time.monotonic()
        self._next_status = -math.inf
        self._status = DriverStatus()

        sources, locator = names.sources(""), pilot.pose_monitor.locator
        scans, self._liar = pilot.surroundings.scans, None
        self._lidar = scans and ScanSubscriber(self, names, driving, scans, self._alarm)
        if lie := self._options.pose_lie:
            read = tree.parse(lie, origin_of(self), "pose_lie").settings(PoseLie)
            self._liar = PoseLiar(read, driving, pilot.peers)
            self._claims = ClaimPublisher(self, locator)
        self._tf = _tf_source(self, names, locator, self._on_pose) if names.base_frame else None
        self._pose_source = self._tf or hear_poses(self, sources, locator, self._on_pose)
        if not self._tf:
            pose_topic(self, sources.pose).guess_if_unseen()
        if len(set(map(self.resolve_topic_name, sources.topics))) > 1:
            wheels = pose_topic(self, sources.wheels)
            wheels.listeners.append(self._on_wheels)
            wheels.guess_if_unseen()
        for index, peer in enumerate(pilot.peers):
            on_pose = partial(self._on_peer, peer)
            peer.locator = hear_peer(self, place.peer_sources(index), peer.locator, on_pose)
            if place.peers:
                namespace = topics.beside(self, place.peers[index])
                hear_driver(self, namespace, partial(self._on_peer_status, peer))
        self._has_heard_agreed = False
        self.create_subscription(Float64MultiArray, "agreed", self._on_agreed, 1)
        self._travels = place.travels
        if place.travels:
            self.create_subscription(Float64MultiArray, topic_names.COURSE, self._on_course, 1)
        self.create_subscription(Float64, topic_names.CONTACT, self._on_contact, 1)
        if place.measured:
            self._proposal = self.create_publisher(Float64MultiArray, PROPOSAL, topics.latched(1))
        self._has_proposed = not place.measured
        self._statuses = self.create_publisher(String, topic_names.STATUS, 10)
        self.every(WATCH_PERIOD, self._watch)

    def say_last_words(self) -> bool:
        # Many bases keep their last command for ever.
        self._connections.send(Velocity())
        self._statuses.publish(String(data=self._status._replace(has_ended=True).as_text()))
        return True

    def is_cut_off(self) -> bool:
        return self._status.halt in (Halt.NO_POSE, Halt.NO_BASE, Halt.NO_SCAN)

    def _drive(self) -> None:
        if self._tf:
            self._tf.poll()
        now, was_paused = self._alarm.now(), self._pilot.connection_faults.pop(Halt.CLOCK, None)
        self._connections.send(self._pilot.command(now))
        self._driven_at = time.monotonic()
        if was_paused or now >= self._next_status:
            self._tell()
        # A hair early, so that rounding cannot put the next step off by a whole tick of /clock.
        self._alarm.ring_by(now + 0.99 * CONTROL_PERIOD)

    def _watch(self) -> None:
        # When /clock stops, so do the timeouts that are measured on it.
        if time.monotonic() - self._driven_at > self._longest_pause:
            self._connections.send(self._pilot.stand(self._alarm.now()))
            if problem := self._alarm.problem():
                self._pilot.connection_faults[Halt.CLOCK] = problem
        self._connections.watch()
        self._emergency_stop.watch()
        if self._lidar:
            self._lidar.watch()
        if time.monotonic() - self._told_at > STATUS_PERIOD - WATCH_PERIOD / 2:
            self._tell()

    def _react(self) -> None:
        """The stops have changed, which cannot wait for the next step."""
        if self._pilot.stops.held:
            self._connections.send(Velocity())
        self._tell()

    def _tell(self) -> None:
        pilot, now = self._pilot, self._alarm.now()
        self._told_at, self._next_status = time.monotonic(), now + 0.99 * STATUS_PERIOD
        self._status = status = self._current_status(now)
        self._statuses.publish(String(data=status.as_text()))
        self._slot.publish(now)
        self._state_store.keep_stops(pilot.stops)
        if status.halt is None:
            self._state_store.keep_place(pilot.pose_monitor.memory())
        self._report.update(status)

    def _current_status(self, now: float) -> DriverStatus:
        status, wheels = self._pilot.status(now), self._connections.wheels
        if status.reason == NO_FRESH_POSE:
            status = status._replace(reason=f"{status.reason}: {self._pose_source.problem}")
        if self._lidar and status.reason == NO_FRESH_SCAN:
            status = status._replace(reason=f"{status.reason}: {self._lidar.problem}")
        if self._liar:
            status = self._liar.status(status, now)
        return status._replace(
            stops=self._pilot.stops.notices(time.monotonic()),
            order=self._emergency_stop.last_order,
            cmd_vel_type=wheels.type if wheels else "",
            scenario=self._options.fingerprint,
        )

    def _own_problems(self) -> list[str | None]:
        wheels = self._connections.wheels
        return [wheels.problem if wheels else None, self._state_store.problem]

    def _on_pose(self, stamp: float, pose: Pose) -> None:
        now, age = self._alarm.now(), self._lidar.age_of_pose(stamp) if self._lidar else 0.0
        self._pilot.pose_monitor.see(pose, now, age)
        if self._liar:
            self._claims.publish(self._liar.claim(pose, now))
        if not self._has_proposed and (value := self._pilot.first_value()):
            self._has_proposed = True
            self._proposal.publish(Float64MultiArray(data=value))

    def _on_wheels(self, reading: Reading) -> None:
        self._pilot.pose_monitor.see_wheels(reading.pose, self._alarm.now())

    def _on_peer(self, peer: Peer, pose: Pose) -> None:
        peer.see(pose, self._alarm.now())

    def _on_peer_status(self, peer: Peer, status: DriverStatus) -> None:
        held = len(self._pilot.stops.held)
        peer.hear(status, self._alarm.now())
        if self._relays_stops:
            self._pilot.stops.hear_relay(status.stops, time.monotonic())
        if len(self._pilot.stops.held) > held:
            self._react()

    def _on_agreed(self, message: Float64MultiArray) -> None:
        # The first may have been latched long ago, and must not set the wheels going.
        if self._has_heard_agreed and not self._travels:
            self._pilot.aim(message.data[2:], self._alarm.now())
        self._has_heard_agreed = True
        if message.data:
            self._pilot.pose_monitor.hear_round(message.data[0], self._alarm.now())
            if self._liar:
                self._liar.round = message.data[0]

    def _on_course(self, message: Float64MultiArray) -> None:
        if course := parse_course(message.data):
            self._pilot.follow(course, self._alarm.now())

    def _on_contact(self, message: Float64) -> None:
        self._pilot.note_contact(self._alarm.now() - message.data)


def _tf_source(
    node: FleetNode, names: Topics, locator: Locator, deliver: Callable[[float, Pose], None]
) -> "TfSource":
    try:
        from oddic_ros.nodes.driver.tf_source import TfSource
    except ImportError as error:
        raise RunError(
            f"base_frame needs tf2_ros ({error}); source a ROS 2 installation that has tf2_ros_py, "
            "or name a pose topic as odom instead"
        ) from error
    return TfSource(node, names, locator, deliver)
