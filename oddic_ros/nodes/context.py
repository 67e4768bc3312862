"""Starts ROS in a process, and ends it in the one order that every middleware bears."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from oddic_ros.errors import BadInputError, RunError
from oddic_ros.nodes.middleware import offer_settings

_nodes: list[Node] = []


def destroy_at_the_end(node: Node) -> None:
    _nodes.append(node)


@contextmanager
def ros_context(arguments: Sequence[str] | None) -> Iterator[None]:
    """Shut any executor down before leaving it.

    A node that is not destroyed stays in its peers' graphs, and can crash the process's exit.
    """
    _start(arguments)
    try:
        yield
    finally:
        while _nodes:
            _nodes.pop().destroy_node()
        rclpy.try_shutdown()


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
