"""Subscriptions to state topics, from peers that may send anything."""

import time
from collections.abc import Callable, Sequence
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from std_msgs.msg import Float64MultiArray

from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.wire import CONVOY, STAGES, STATE_TYPE, plain_data

_SECTIONS = {STAGES: "tracking", CONVOY: "leaders"}
_MUTE_SECONDS = 5.0
_SECONDS_BETWEEN_WARNINGS = 10.0


class Inbox:
    def __init__(
        self,
        node: FleetNode,
        topics: Sequence[str],
        qos: QoSProfile,
        deliver: Callable[[int, Sequence[float]], Fault | None],
    ) -> None:
        self._node = node
        self._asked_for = topics
        self._qos = qos
        self._deliver = deliver
        self._subscriptions = [self._subscribe(index) for index in range(len(topics))]
        # The names after remapping.
        self.topics: list[str] = [each.topic_name for each in self._subscriptions]
        self._muted_until: dict[int, float] = {}
        # rclpy throttles by call site, so one neighbour's warnings would hide another's.
        self._quiet_until = [0.0] * len(topics)

    def warn(self, index: int, problem: str) -> None:
        if (now := time.monotonic()) >= self._quiet_until[index]:
            self._quiet_until[index] = now + _SECONDS_BETWEEN_WARNINGS
            self._node.get_logger().warning(f"{self.topics[index]}: {problem}")

    def unmute(self) -> None:
        """Call now and then, to hear again from those who flooded."""
        for index, until in list(self._muted_until.items()):
            if time.monotonic() >= until:
                del self._muted_until[index]
                self._subscriptions[index] = self._subscribe(index)

    def problem_with(self, index: int, *, is_heard: bool) -> str | None:
        """What the ROS graph shows to be wrong with this topic."""
        if index in self._muted_until:
            return "muted for flooding"
        topic = self.topics[index]
        if (publishers := self._node.count_publishers(topic)) > 1:
            return f"{publishers} publishers on one topic; one may be posing as this robot"
        if is_heard:
            return None
        if not publishers:
            home, _, name = topic.rpartition("/")
            if name in _SECTIONS and self._node.count_publishers(f"{home}/state"):
                section = _SECTIONS[name]
                return f"publishes a state but no {name}; start it with this fleet's `{section}`"
            return "absent: nothing publishes this topic"
        mismatches = map(self._mismatch, self._node.get_publishers_info_by_topic(topic))
        return next(filter(None, mismatches), "silent")

    def _mismatch(self, publisher: Any) -> str | None:
        if publisher.topic_type != STATE_TYPE:
            return f"type mismatch: published as {publisher.topic_type}, not {STATE_TYPE}"
        if self._qos.reliability == ReliabilityPolicy.BEST_EFFORT:
            return None
        offered = publisher.qos_profile
        lacks = {
            "best effort": offered.reliability == ReliabilityPolicy.BEST_EFFORT,
            "volatile": offered.durability == DurabilityPolicy.VOLATILE,
        }
        if found := " and ".join(name for name, applies in lacks.items() if applies):
            return f"QoS mismatch: published {found}; publish reliable and transient local"
        return None

    def _subscribe(self, index: int) -> Any:
        def on_message(raw: bytes) -> None:
            if (fault := self._deliver(index, data_of(raw))) is not None:
                self._on_fault(index, fault)

        topic = self._asked_for[index]
        return self._node.create_subscription(
            Float64MultiArray, topic, on_message, self._qos, raw=True
        )

    def _on_fault(self, index: int, fault: Fault) -> None:
        if fault is Fault.FLOOD and index not in self._muted_until:
            # Even dropping a message takes time, and the executor's queue has no bound.
            self._muted_until[index] = time.monotonic() + _MUTE_SECONDS
            self._node.destroy_subscription(self._subscriptions[index])
        self.warn(index, f"dropped {fault.value}")


def data_of(raw: bytes, kind: Any = Float64MultiArray) -> Sequence[float]:
    """The numbers in an array, or in a message of one. None at all if it is damaged."""
    if kind is Float64MultiArray and (plain := plain_data(raw)):
        return plain
    try:
        data = deserialize_message(raw, kind).data
    except (RuntimeError, MemoryError, ValueError):
        return ()
    return [data] if isinstance(data, float) else list(data)
