"""Starts ROS in a process, and ends it in the one order that every middleware bears."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import rclpy
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import get_rmw_implementation_identifier

from oddic_ros.errors import BadInputError, RunError, warn
from oddic_ros.nodes.common import security
from oddic_ros.nodes.common.middleware import MORE_PROCESSES, offer_settings

_NEW_KEYS = "Under SROS2, write the policy and the keys again for this scenario and ROS_DOMAIN_ID"
_MORE_ROOM = f"If there is no free participant index, add {MORE_PROCESSES} to CYCLONEDDS_URI"
_nodes: list[Node] = []


def destroy_at_the_end(node: Node) -> None:
    _nodes.append(node)


@contextmanager
def ros_context(arguments: Sequence[str] | None, *, is_operator: bool = False) -> Iterator[None]:
    """Shut any executor down before leaving it.

    A node that is not destroyed stays in its peers' graphs, and can crash the process's exit.
    """
    _start(arguments)
    try:
        _check_security(sys.argv if arguments is None else arguments, is_operator)
        yield
    except rclpy_implementation.RCLError as error:
        raise RunError(f"ROS refused: {error}{_remedy(str(error))}") from error
    finally:
        while _nodes:
            _nodes.pop().destroy_node()
        rclpy.try_shutdown()


def _check_security(arguments: Sequence[str], is_operator: bool) -> None:
    """An operator is only warned, since nothing may keep a stop from being sent."""
    if reason := security.why_unsecured(get_rmw_implementation_identifier(), arguments):
        if security.is_enforced() and not is_operator:
            raise RunError(f"will not run unsecured: {reason}")
        warn(f"running unsecured: {reason}")


def _remedy(error: str) -> str:
    """The middleware has printed the cause itself, and ROS does not pass it on."""
    is_cyclone = "cyclone" in get_rmw_implementation_identifier()
    applies = {
        _NEW_KEYS: security.is_enabled(),
        _MORE_ROOM: is_cyclone and "creating node" in error,
    }
    return "".join(f". {remedy}" for remedy in applies if applies[remedy])


def _start(arguments: Sequence[str] | None) -> None:
    offer_settings()
    try:
        # rclpy's own handlers would shut the context down before a last message could be sent.
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        failure = BadInputError if _starts_without_arguments() else RunError
        raise failure(f"ROS did not start: {error}") from error


def _starts_without_arguments() -> bool:
    """rclpy raises the same error for a bad argument as for a broken environment."""
    context = rclpy.Context()
    try:
        context.init(args=[], initialize_logging=False)
    except RuntimeError:
        return False
    context.shutdown()
    return True
