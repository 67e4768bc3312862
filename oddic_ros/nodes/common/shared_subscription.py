"""One subscription to a state topic, which all the robots of a process that hear it can share."""

from collections.abc import Callable, Sequence
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message
from std_msgs.msg import Float64MultiArray

from oddic_ros.protocol.wire import plain_data

# All the nodes of a process that hear one topic are of one fleet, and so read it alike.
Parser = Callable[[Sequence[float]], Any]
Listener = Callable[[Any], None]


class SharedSubscription:
    """The ROS graph shows only the node that opened it as a subscriber."""

    def __init__(self, node: Node, topic: str, qos: QoSProfile, parse: Parser) -> None:
        self._node, self._qos, self._parse = node, qos, parse
        self._listeners: tuple[Listener, ...] = ()
        self._has_delivered = False
        self._subscription = node.create_subscription(
            Float64MultiArray, topic, self._on_message, qos, raw=True
        )
        # The name after remapping.
        self.topic: str = self._subscription.topic_name

    def can_serve(self, qos: QoSProfile) -> bool:
        """One that joined after the first message would miss the publisher's history."""
        return bool(self._listeners and not self._has_delivered and qos == self._qos)

    def add(self, listener: Listener) -> None:
        self._listeners += (listener,)

    def remove(self, listener: Listener) -> None:
        self._listeners = tuple(each for each in self._listeners if each is not listener)
        if not self._listeners:
            # Even dropping a message takes time, and the executor's queue has no bound.
            self._node.destroy_subscription(self._subscription)

    def _on_message(self, raw: bytes) -> None:
        self._has_delivered = True
        message = self._parse(data_of(raw))
        for listener in self._listeners:
            listener(message)


def data_of(raw: bytes, kind: Any = Float64MultiArray) -> Sequence[float]:
    """The numbers in an array, or in a message of one. None at all if it is damaged."""
    if kind is Float64MultiArray and (plain := plain_data(raw)):
        return plain
    try:
        data = deserialize_message(raw, kind).data
    except (RuntimeError, MemoryError, ValueError):
        return ()
    return (data,) if isinstance(data, float) else tuple(data)
