"""Publishes where a robot should be, for RViz and for a controller of the user's own."""

import math
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.pilot import Pilot


class SlotPublisher:
    def __init__(self, node: Node, pilot: Pilot, height: float) -> None:
        self._node = node
        self._pilot = pilot
        self._height = height
        self._publisher = node.create_publisher(PoseStamped, topic_names.SLOT, 1)

    def publish(self, now: float) -> None:
        locator = self._pilot.pose_monitor.locator
        if not (self._publisher.get_subscription_count() and (goal := self._pilot.goal(now))):
            return
        if locator.is_in_a_map and (own_map := locator.frames.pose):
            # To this robot's controller, `map` is the map that it may have made for itself.
            goal = own_map.inverse().then(goal)
        self._send(goal, (locator.is_shared and locator.frame_name) or "map")

    def _send(self, goal: Pose, frame: str) -> None:
        message = PoseStamped()
        message.header.stamp = self._node.get_clock().now().to_msg()
        message.header.frame_id = frame
        fill(message.pose, goal)
        message.pose.position.z = self._height
        self._publisher.publish(message)


def fill(message: Any, pose: Pose) -> None:
    """Write into a geometry_msgs/Pose."""
    message.position.x, message.position.y = float(pose.x), float(pose.y)
    message.orientation.z, message.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
