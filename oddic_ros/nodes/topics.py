"""Names and quality of service of the fleet's topics."""

import posixpath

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
