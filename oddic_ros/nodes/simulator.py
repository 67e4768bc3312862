"""Ideal wheels with a real base's topics, and `/clock`: Gazebo's stand-in."""

import math
import time
from dataclasses import dataclass
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.settings import CONTROL_PERIOD
from oddic_ros.nodes.parameters import declare
from oddic_ros.nodes.runtime import FleetNode, run_alone
from oddic_ros.nodes.scenario_source import declare_scenario
from oddic_ros.nodes.wheels import MESSAGES
from oddic_ros.protocol.member import Names
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Settings, setting

_STEPS_A_REPORT = 2
_STEP = CONTROL_PERIOD / _STEPS_A_REPORT
# Time waits for a driver that is this many steps late, so a busy computer only slows the run.
_MOST_STEPS_UNCOMMANDED = 3 * _STEPS_A_REPORT
_SECONDS_TO_WAIT_FOR_A_DRIVER = 2.0


@dataclass(frozen=True, kw_only=True)
class _Options(Settings):
    speed: float = setting("Simulated seconds in a real one, at most.", 1.0, above=0)
    external: Names = setting("Robots that have bodies of their own.", ())


class _Body:
    def __init__(self, node: "SimulatorNode", motion: Motion, name: str, wait: float) -> None:
        namespace, is_shared = node.get_namespace(), motion.driving.odometry == "shared"
        self._pose = motion.poses[name] if is_shared else Pose()
        self._velocity = Velocity()
        self._steps_uncommanded = 0
        self._awaited_until = time.monotonic() + wait
        self._message = Odometry(child_frame_id=f"{name}/base_link")
        self._message.header.frame_id = "map" if is_shared else f"{name}/odom"
        self._odometry = node.create_publisher(Odometry, motion.odom_topic(name, namespace), 10)
        kind = MESSAGES.get(motion.driving.cmd_vel_type, MESSAGES["twist"])
        node.create_subscription(kind, motion.cmd_vel_topic(name, namespace), self._on_command, 1)

    def is_awaited(self) -> bool:
        is_late = self._steps_uncommanded >= _MOST_STEPS_UNCOMMANDED
        return is_late and time.monotonic() < self._awaited_until

    def step(self) -> None:
        self._pose = self._pose.after(self._velocity, _STEP)
        self._steps_uncommanded += 1

    def report(self, stamp: Any) -> None:
        message, (x, y, yaw) = self._message, self._pose
        pose, twist = message.pose.pose, message.twist.twist
        message.header.stamp = stamp
        pose.position.x, pose.position.y = x, y
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        twist.linear.x, twist.angular.z = self._velocity
        self._odometry.publish(message)

    def _on_command(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        if math.isfinite(twist.linear.x + twist.angular.z):
            self._velocity = Velocity(twist.linear.x, twist.angular.z)
        self._steps_uncommanded = 0
        self._awaited_until = time.monotonic() + _SECONDS_TO_WAIT_FOR_A_DRIVER


class SimulatorNode(FleetNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("simulator", **options)
        scenario, chosen = declare_scenario(self), declare(self, _Options)
        if scenario.motion is None:
            raise BadInputError(f"{scenario.name}: has no motion section; add one to simulate it")
        self._bodies = [
            _Body(self, scenario.motion, name, scenario.timing.startup_timeout)
            for name in scenario.robots
            if name not in chosen.external
        ]
        self._steps = 0
        self._clock_topic = self.create_publisher(Clock, "/clock", 10)
        self.every(max(_STEP / chosen.speed, 1e-3), self._step)

    def _step(self) -> None:
        if any(body.is_awaited() for body in self._bodies):
            return
        self._steps += 1
        stamp = Time(nanoseconds=round(self._steps * _STEP * 1e9)).to_msg()
        for body in self._bodies:
            body.step()
            if self._steps % _STEPS_A_REPORT == 0:
                body.report(stamp)
        self._clock_topic.publish(Clock(clock=stamp))


def main() -> None:
    run_alone(SimulatorNode)
