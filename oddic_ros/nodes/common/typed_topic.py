"""A subscription to a topic that users may publish as one of several types.

It waits to see a publisher, since a wrong guess gives the topic two types, which `ros2 bag record`
and `ros2 topic echo` refuse. Where it must guess, it gives that up once a publisher shows it to be
wrong. A process can hold a topic under one type only.
"""

import math
import time
from collections.abc import Mapping
from typing import Any

from rclpy.qos import ReliabilityPolicy

from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.latched_publishers import is_latched
from oddic_ros.nodes.common.middleware import SECONDS_BEFORE_A_GUESS, may_hide_topics
from oddic_ros.nodes.common.runtime import FleetNode

LOOK_PERIOD = 0.2


class TypedTopic:
    # The message class for each type's name. The first is the guess, where one is needed.
    messages: Mapping[str, Any]

    def __init__(self, node: FleetNode, topic: str, depth: int) -> None:
        self.name: str = node.resolve_topic_name(topic)
        self.kind = next(iter(self.messages))
        self.problem = f"nothing publishes {self.name}"
        # Whether it is published, but only as types that cannot be read.
        self.is_unreadable = False
        self._node = node
        self._topic = topic
        self._depth = depth
        self._is_latched = self._was_heard = False
        self._has_type = self._has_subscribed = may_hide_topics()
        self._subscription = self._subscribe() if self._has_type else None
        self._guess_at = -math.inf if self._has_type else math.inf

    def guess_if_unseen(self) -> None:
        """For a robot's own sensor, whose publisher may wait for a subscription."""
        self._guess_at = min(self._guess_at, time.monotonic() + SECONDS_BEFORE_A_GUESS)

    def look(self) -> None:
        """If the topic has been quiet, see what is published there. Call it every LOOK_PERIOD."""
        was_heard, self._was_heard = self._was_heard, False
        before = self._has_type, self.kind, self._is_latched
        if not was_heard:
            self._follow_publishers()
        if self._subscription and before != (self._has_type, self.kind, self._is_latched):
            self._node.destroy_subscription(self._subscription)
            self._subscription = None
        elif self._has_type and not self._subscription:
            try:
                self._subscription, self._has_subscribed = self._subscribe(), True
            except RuntimeError:
                # It fails until the executor has let go of the subscription of the other type.
                if not self._has_subscribed:
                    raise

    def on_message(self, raw: bytes) -> None:
        raise NotImplementedError

    def may_be_latched(self, kind: str, /) -> bool:
        """Whether a message is wanted even if it was published before this node started."""
        raise NotImplementedError

    def message_class(self, kind: str) -> Any:
        """None for a type that cannot be read."""
        return self.messages.get(kind)

    def why_unreadable(self, kind: str) -> str:
        kinds = ", ".join(each.__name__ for each in self.messages.values())
        return f"{self.name} is a {kind}, and must be one of {kinds}"

    def _follow_publishers(self) -> None:
        publishers = self._node.get_publishers_info_by_topic(self.name)
        usable = [each.topic_type for each in publishers if self.message_class(each.topic_type)]
        self.is_unreadable = bool(publishers and not usable)
        if usable:
            self.problem, self._has_type = f"{self.name} is silent", True
            self.kind = kind = self.kind if self.kind in usable else usable[0]
            all_latch = all(_latches(each) for each in publishers if each.topic_type == kind)
            self._is_latched = all_latch and self.may_be_latched(kind)
        elif publishers:
            self.problem, self._has_type = self.why_unreadable(publishers[0].topic_type), False
        else:
            self.problem = f"nothing publishes {self.name}"
            self._has_type = self._has_type or time.monotonic() > self._guess_at

    def _subscribe(self) -> Any:
        kind = self.kind

        def hear(raw: bytes) -> None:
            # The executor may still hold a message of the type before.
            if kind == self.kind:
                self._was_heard = True
                self.on_message(raw)

        qos = topics.latched(1) if self._is_latched else topics.best_effort(self._depth)
        message_class = self.message_class(kind)
        return self._node.create_subscription(message_class, self._topic, hear, qos, raw=True)


def _latches(publisher: Any) -> bool:
    is_reliable = publisher.qos_profile.reliability == ReliabilityPolicy.RELIABLE
    return bool(is_reliable and is_latched(publisher))
