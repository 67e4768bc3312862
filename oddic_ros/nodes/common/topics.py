"""Names and quality of service of the fleet's topics."""

import posixpath
from collections.abc import Callable
from typing import Any

from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.validate_namespace import validate_namespace

from oddic_ros.errors import BadInputError


def latched(depth: int) -> QoSProfile:
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL,
    )


def best_effort(depth: int) -> QoSProfile:
    """Matches any publisher, whatever it offers."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def hear_any_publisher(node: Node, kind: Any, topic: str, callback: Callable[[Any], None]) -> None:
    """Hear a user's publisher whatever its settings, and what it latched before this node started.

    No one subscription does both, so there are two, and what both deliver is passed on once.
    """
    unpaired: dict[bool, Any] = {}

    def on_message(is_latched: bool, message: Any) -> None:
        if unpaired.pop(not is_latched, None) != message:
            unpaired[is_latched] = message
            callback(message)

    node.create_subscription(kind, topic, lambda each: on_message(False, each), best_effort(10))
    node.create_subscription(kind, topic, lambda each: on_message(True, each), latched(1))


def subscribers_of(node: Node, topic: str) -> set[str]:
    """The full name and the namespace of each."""
    found = node.get_subscriptions_info_by_topic(topic)
    names = {posixpath.join(each.node_namespace, each.node_name) for each in found}
    return names | set(map(posixpath.dirname, names))


def beside(node: Node, name: str) -> str:
    """The namespace of another robot: `r2`, seen from `/lab/r1`, is `/lab/r2`."""
    namespace = posixpath.join(posixpath.dirname(node.get_namespace()), name)
    try:
        validate_namespace(namespace)
    except InvalidNamespaceException as error:
        raise BadInputError(
            f"{name!r} is not a valid ROS name; use letters, digits and underscores"
        ) from error
    return str(namespace)
