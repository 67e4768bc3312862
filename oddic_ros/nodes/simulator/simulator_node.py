"""Simulated bodies with a real base's topics, and `/clock`: Gazebo's stand-in."""

import math
import time
from itertools import chain
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from oddic_ros.errors import BadInputError, listing
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Reading, Velocity
from oddic_ros.motion.settings import CONTROL_PERIOD
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.scenario_source import declare_scenario
from oddic_ros.nodes.common.throttled_log import ThrottledLog
from oddic_ros.nodes.driver.cmd_vel_publisher import MESSAGES
from oddic_ros.nodes.driver.slot_publisher import fill
from oddic_ros.nodes.simulator.scan_publisher import ScanPublisher
from oddic_ros.protocol.member import Names
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Settings, setting
from oddic_ros.simulation.body import Body
from oddic_ros.simulation.lidar import Lidar, Scene

_STEPS_A_REPORT = 2
_STEP = CONTROL_PERIOD / _STEPS_A_REPORT
# Time waits for a driver that is this many steps late, so a busy computer only slows the run.
_MOST_STEPS_UNCOMMANDED = 3 * _STEPS_A_REPORT
_SECONDS_TO_WAIT_FOR_A_DRIVER = 2.0


class _Options(Settings):
    speed: float = setting("Simulated seconds in a real one, at most.", 1.0, above=0)
    external: Names = setting("Robots that have bodies of their own.", ())
    awaited: Names = setting("Nodes that must have found each body before time starts.", ())


class _Base:
    """One body's topics."""

    def __init__(
        self, node: "SimulatorNode", scenario: Scenario, motion: Motion, name: str
    ) -> None:
        namespace = node.get_namespace()
        self.name = name
        self.body = Body(motion, name, scenario.options.seed)
        self._node = node
        self._steps_uncommanded = 0
        wait = 0 if name in motion.own_controller else scenario.timing.startup_timeout
        self._awaited_until = time.monotonic() + wait
        self._now = 0.0
        self._sources = sources = motion.sources(name, namespace)
        self._odometry = Odometry(child_frame_id=f"{name}/base_link")
        # A twin base is a second publisher.
        self._publishers = [self._publish_poses()]
        self._wheels = motion.rehearsal.source and node.create_publisher(
            Odometry, sources.wheels, 10
        )
        self._truth = not motion.rehearsal.is_ideal and node.create_publisher(
            Odometry, f"{name}/{topic_names.TRUE_POSE}", 10
        )
        kind = MESSAGES.get(motion.driving.cmd_vel_type, MESSAGES["twist"])
        self._cmd_vel = motion.cmd_vel_topic(name, namespace)
        node.create_subscription(kind, self._cmd_vel, self._on_command, 1)

    def found_by(self) -> set[str]:
        """The names of the nodes that hear or command this body."""
        node, published = self._node, [*self._publishers, *([self._truth] if self._truth else [])]
        hearing = (node.get_subscriptions_info_by_topic(each.topic_name) for each in published)
        ends = chain(node.get_publishers_info_by_topic(self._cmd_vel), *hearing)
        return {each.node_name for each in ends}

    def is_awaited(self) -> bool:
        is_late = self._steps_uncommanded >= _MOST_STEPS_UNCOMMANDED
        return is_late and time.monotonic() < self._awaited_until

    def step(self, until: float) -> None:
        self.body.step(self._now, _STEP)
        self._now = until
        self._steps_uncommanded += 1

    def report(self, now: float) -> None:
        has_twin = self.body.suffers("twin", now)
        if has_twin and len(self._publishers) == 1:
            self._publishers.append(self._publish_poses())
        elif not has_twin and len(self._publishers) > 1:
            self._node.destroy_publisher(self._publishers.pop())
        poses, wheels = self.body.sense(now)
        if wheels:
            self._send(self._wheels, wheels)
        for publisher, reading in zip(self._publishers, poses, strict=False):
            self._send(publisher, reading)
        if self._truth:
            self._send(self._truth, Reading(now, "map", self.body.pose))

    def _publish_poses(self) -> Any:
        if self.body.source.is_slow:
            kind, qos = PoseWithCovarianceStamped, topics.latched(1)
            return self._node.create_publisher(kind, self._sources.pose, qos)
        return self._node.create_publisher(Odometry, self._sources.pose, 10)

    def _send(self, publisher: Any, reading: Reading) -> None:
        twist = self._odometry.twist.twist
        twist.linear.x, twist.angular.z = self.body.velocity
        message = self._odometry if publisher.msg_type is Odometry else publisher.msg_type()
        message.header.stamp, message.header.frame_id = _stamp(reading.time), reading.frame
        fill(message.pose.pose, reading.pose)
        publisher.publish(message)

    def _on_command(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        if math.isfinite(twist.linear.x + twist.angular.z):
            self.body.command(Velocity(twist.linear.x, twist.angular.z), self._now)
        self._steps_uncommanded = 0
        self._awaited_until = time.monotonic() + _SECONDS_TO_WAIT_FOR_A_DRIVER


class SimulatorNode(FleetNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("simulator", **options)
        scenario, chosen = declare_scenario(self), declare(self, _Options)
        if scenario.motion is None:
            raise BadInputError(f"{scenario.name}: has no motion section; add one to simulate it")
        self._bases = [
            _Base(self, scenario, scenario.motion, name)
            for name in scenario.robots
            if name not in chosen.external
        ]
        self._awaited = set(chosen.awaited)
        scene, motion = Scene(scenario.motion), scenario.motion
        self._lidars = [
            (
                base,
                ScanPublisher(self, Lidar(motion, base.name, scene, scenario.options.seed), topic),
            )
            for base in self._bases
            if (topic := motion.scan_topic(base.name, self.get_namespace()))
        ]
        self._unfound = [b for b in self._bases if b.name not in scenario.motion.own_controller]
        self._startup_ends = time.monotonic() + scenario.timing.startup_timeout
        self._steps = 0
        self._is_pressed = False
        self._button: Any = any(
            each.type == "stop" for each in scenario.motion.rehearsal.faults
        ) and (self.create_publisher(Bool, topic_names.EMERGENCY_STOP, topics.latched(1)))
        self._log = ThrottledLog(self, "")
        self._clock_topic = self.create_publisher(Clock, "/clock", 10)
        self.every(max(_STEP / chosen.speed, 1e-3), self._step)

    def _is_found(self) -> bool:
        """At speed, a node that is a second late would miss much of the run."""
        while self._unfound and time.monotonic() < self._startup_ends:
            if missing := self._awaited - self._unfound[-1].found_by():
                self._log.wait(f"waiting for {listing(sorted(missing))}")
                return False
            self._unfound.pop()
        return True

    def _step(self) -> None:
        if not self._is_found():
            return
        if awaited := [base.name for base in self._bases if base.is_awaited()]:
            if self._steps <= _MOST_STEPS_UNCOMMANDED:
                self._log.wait(f"waiting for the drivers of {listing(awaited)}")
            return
        self._steps += 1
        now = round(self._steps * _STEP, 9)
        for base in self._bases:
            base.step(now)
            if self._steps % _STEPS_A_REPORT == 0:
                base.report(now)
        fleet = {base.name: base.body.pose.point for base in self._bases}
        for base, lidar in self._lidars:
            lidar.publish(base.body, fleet, now)
        if self._is_pressed != any(base.body.suffers("stop", now) for base in self._bases):
            self._is_pressed = not self._is_pressed
            self._button.publish(Bool(data=self._is_pressed))
        self._clock_topic.publish(Clock(clock=_stamp(now)))


def _stamp(seconds: float) -> Any:
    return Time(nanoseconds=round(seconds * 1e9)).to_msg()
