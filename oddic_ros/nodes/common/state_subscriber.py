"""The state topics that one node hears, from peers that may send anything."""

import time
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.shared_subscription import SharedSubscription
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.wire import CONVOY, STAGES, STATE_TYPE

Message = TypeVar("Message")
_SECTIONS = {STAGES: "tracking", CONVOY: "leaders"}
_MUTE_SECONDS = 5.0
_SECONDS_BETWEEN_WARNINGS = 10.0


class StateSubscriber:
    def __init__(
        self,
        node: FleetNode,
        topics: Sequence[str],
        qos: QoSProfile,
        parse: Callable[[Sequence[float]], Message],
        deliver: Callable[[int, Message], Fault | None],
        awaited_on: Collection[str] = (),
    ) -> None:
        """The publishers of the topics `awaited_on` wait to see this node subscribe."""
        self._node = node
        self._asked_for = topics
        self._qos = qos
        self._parse = parse
        self._deliver: Callable[[int, Any], Fault | None] = deliver
        self._awaited_on = awaited_on
        # The names after remapping.
        self.topics = [self._listen(index).topic for index in range(len(topics))]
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
                self._listen(index)

    def problem_with(self, index: int, *, is_heard: bool) -> str | None:
        """What the ROS graph shows to be wrong with this topic."""
        if index in self._muted_until:
            return "muted for flooding"
        topic = self.topics[index]
        if (publishers := self._node.publishers_on(topic)) > 1:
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

    def _listen(self, index: int) -> SharedSubscription:
        def on_message(message: Any) -> None:
            if (fault := self._deliver(index, message)) is None:
                return
            if fault is Fault.FLOOD:
                # Each robot judges for itself, as one that is stalled may take fast rounds for it.
                self._muted_until[index] = time.monotonic() + _MUTE_SECONDS
                subscription.remove(on_message)
            self.warn(index, f"dropped {fault.value}")

        topic, known = self._asked_for[index], self._node.process_context.subscriptions
        shared = known.get(self._node.resolve_topic_name(topic))
        if not (shared and shared.can_serve(self._qos)) or topic in self._awaited_on:
            shared = SharedSubscription(self._node, topic, self._qos, self._parse)
        known[shared.topic] = subscription = shared
        subscription.add(on_message)
        return subscription
