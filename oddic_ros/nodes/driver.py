"""Drives one differential-drive robot to its slot about the agreed point."""

import time
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from std_msgs.msg import Bool, Float64MultiArray

from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.pilot import Halt, Pilot
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving, Place, Topics
from oddic_ros.nodes import diagnostics, topics
from oddic_ros.nodes.alarm import make_alarm
from oddic_ros.nodes.odometry import hear_poses
from oddic_ros.nodes.parameters import declare, warn_of_misspelt
from oddic_ros.nodes.runtime import FleetNode, run_alone
from oddic_ros.nodes.wheels import Wheels

_WATCH_PERIOD = 0.25
_METRES_OFF_THE_START = 0.5


class DriverNode(FleetNode):
    is_auxiliary = True

    def __init__(self, **options: Any) -> None:
        super().__init__("driver", **options)
        driving, place, names = declare(self, Driving), declare(self, Place), declare(self, Topics)
        warn_of_misspelt(self)
        self._pilot = pilot = Pilot(driving, place)
        self._wheels = Wheels(self, names.cmd_vel, driving.cmd_vel_type)
        self._alarm = make_alarm(self, self._drive, driving.odometry_timeout)
        self._longest_pause = driving.odometry_timeout
        self._driven_at = 0.0
        self._is_located = self._has_driven = False
        self._logged: str | None = None

        hear_poses(self, names.odom, pilot.pose, driving.odometry, self._on_pose)
        for peer, topic in enumerate(place.peer_odometry):
            on_peer = partial(self._on_peer, peer)
            hear_poses(self, topic, pilot.peer_starts[peer], driving.odometry, on_peer)
        # Not latched: a value that a robot left behind must not set the wheels going.
        self.create_subscription(Float64MultiArray, "agreed", self._on_agreed, 1)
        for topic in ("emergency_stop", topics.beside(self, "emergency_stop")):
            self._hear_emergencies(topic)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self.every(_WATCH_PERIOD, self._watch)
        self.every(1.0, self._report)

    def close(self) -> None:
        self._wheels.stop_for_good()

    def _drive(self) -> None:
        now = self._alarm.now()
        self._wheels.send(self._pilot.command(now))
        self._has_driven |= self._pilot.halt(now) is None
        self._driven_at = time.monotonic()
        # A hair early, so that rounding cannot put the next step off by a whole tick of /clock.
        self._alarm.ring_by(now + 0.99 * CONTROL_PERIOD)

    def _watch(self) -> None:
        if self._wheels.problem:
            self._wheels.check()
        # When /clock stops, so do the timeouts that are measured on it.
        if time.monotonic() - self._driven_at > self._longest_pause:
            self._wheels.send(Velocity())

    def _on_pose(self, _stamp: float, pose: Pose) -> None:
        distance = abs(pose.point - self._pilot.pose.point)
        if not self._is_located and distance > _METRES_OFF_THE_START:
            self.get_logger().warning(
                f"odometry puts this robot {distance:.1f} m from its start pose; "
                "check the pose, and the odometry setting"
            )
        self._is_located = True
        self._pilot.locate(pose, self._alarm.now())

    def _on_peer(self, peer: int, _stamp: float, pose: Pose) -> None:
        self._pilot.peers[peer] = pose.point

    def _on_agreed(self, message: Float64MultiArray) -> None:
        self._pilot.aim(message.data[2:], self._alarm.now())

    def _hear_emergencies(self, topic: str) -> None:
        def on_message(message: Bool) -> None:
            if message.data:
                self._pilot.emergencies.add(topic)
                self._wheels.send(Velocity())
            else:
                self._pilot.emergencies.discard(topic)

        topics.hear_any_publisher(self, Bool, topic, on_message)
        # A single message from an ordinary publisher must survive a lost packet too.
        self.create_subscription(Bool, topic, on_message, 10)

    def _report(self) -> None:
        halt, wiring = self._pilot.halt(self._alarm.now()), self._wheels.check()
        problem = wiring or (halt and f"stopped: {halt.value}")
        is_news = self._has_driven or halt is Halt.EMERGENCY or "mismatch" in (wiring or "")
        if is_news and problem != self._logged:
            self._logged = problem
            self.get_logger().warning(problem or "driving")
        status = diagnostics.status(self, "driver", problem, self._pilot.pose._asdict())
        diagnostics.send(self, self._diagnostics, [status])


def main() -> None:
    run_alone(DriverNode)
