"""A subscription to a topic that users may publish as one of several types.

It waits to see a publisher, since a wrong guess gives the topic two types, which `ros2 bag record`
and `ros2 topic echo` refuse. A process can hold a topic under one type only.
"""

import math
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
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
    # The types of which a message is wanted even if it was published before this node started.
    may_be_latched: Collection[str]

    def __init__(self, node: FleetNode, topic: str, depth: int) -> None:
        self.name: str = node.resolve_topic_name(topic)
        self.kind = next(iter(self.messages))
        self.problem = f"nothing publishes {self.name}"
        self._node = node
        self._topic = topic
        self._depth = depth
        self._is_latched = self._was_heard = False
        self._has_type = may_hide_topics()
        self._subscription = self._subscribe() if self._has_type else None
        self._guess_at = math.inf

    def guess_if_unseen(self) -> None:
        """For a robot's own sensor, whose publisher may wait for a subscription."""
        self._guess_at = time.monotonic() + SECONDS_BEFORE_A_GUESS

    def look(self) -> None:
        """If the topic has been quiet, see what is published there. Call it every LOOK_PERIOD."""
        was_heard, self._was_heard = self._was_heard, False
        if self._has_type and self._subscription is None:
            # It fails until the executor has let go of the subscription of the other type.
            with suppress(RuntimeError):
                self._subscription = self._subscribe()
        elif not was_heard:
            self._follow_publishers()
        if not self._has_type and time.monotonic() > self._guess_at:
            self._has_type, self._subscription = True, self._subscribe()

    def on_message(self, raw: bytes) -> None:
        raise NotImplementedError

    def _follow_publishers(self) -> None:
        publishers = self._node.get_publishers_info_by_topic(self.name)
        usable = [each.topic_type for each in publishers if each.topic_type in self.messages]
        if not usable:
            self.problem = f"nothing publishes {self.name}"
            for other in publishers:
                kinds = ", ".join(kind.__name__ for kind in self.messages.values())
                self.problem = f"{self.name} is a {other.topic_type}, and must be one of {kinds}"
            return
        self.problem = f"{self.name} is silent"
        kind = self.kind if self.kind in usable else usable[0]
        all_latch = all(_latches(each) for each in publishers if each.topic_type == kind)
        wanted = kind, all_latch and kind in self.may_be_latched
        if not self._has_type:
            (self.kind, self._is_latched), self._has_type = wanted, True
            self._subscription = self._subscribe()
        elif wanted != (self.kind, self._is_latched):
            self.kind, self._is_latched = wanted
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def _subscribe(self) -> Any:
        def hear(raw: bytes) -> None:
            self._was_heard = True
            self.on_message(raw)

        qos = topics.latched(1) if self._is_latched else topics.best_effort(self._depth)
        kind = self.messages[self.kind]
        return self._node.create_subscription(kind, self._topic, hear, qos, raw=True)


def _latches(publisher: Any) -> bool:
    is_reliable = publisher.qos_profile.reliability == ReliabilityPolicy.RELIABLE
    return bool(is_reliable and is_latched(publisher))
