"""Subscriptions to robots' odometry."""

from collections.abc import Callable

from nav_msgs.msg import Odometry
from rclpy.node import Node

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.wire import read_odometry
from oddic_ros.nodes import topics


def hear_poses(
    node: Node,
    topic: str,
    start: Pose,
    origin: str,
    deliver: Callable[[float, Pose], None],
    depth: int = 1,
) -> None:
    """Deliver the stamp of each sound message, and its pose in the shared frame."""

    def on_message(raw: bytes) -> None:
        if odometry := read_odometry(raw):
            deliver(odometry.time, odometry.in_shared_frame(start, origin))

    node.create_subscription(Odometry, topic, on_message, topics.best_effort(depth), raw=True)
