"""Publishes the expanded scenario, so that a bag of the run explains itself."""

import math
import time
from collections.abc import Iterable

from rclpy.duration import Duration
from std_msgs.msg import String

from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.wire import SCENARIO

# A scenario that holds a sensor's log comes in many packets, and lost ones are sent again.
_SLOWEST_BYTES_A_SECOND = 250_000


class ScenarioPublisher:
    def __init__(
        self, node: FleetNode, text: str, recorders: Iterable[str], seconds: float
    ) -> None:
        """It waits at most `seconds` for the nodes `recorders` to subscribe."""
        self._node = node
        self._publisher = node.create_publisher(String, SCENARIO, topics.latched(1))
        self._publisher.publish(String(data=text))
        self._unseen = set(recorders)
        self._appear_by = time.monotonic() + seconds
        # A subscriber that was killed never acknowledges.
        self._patience = SECONDS_TO_HAND_OVER + len(text) / _SLOWEST_BYTES_A_SECOND
        self._acknowledge_by = math.inf

    def is_delivered(self) -> bool:
        """Whether every subscriber has it, or has had time enough. Ask until it is so."""
        now = time.monotonic()
        if self._unseen and now < self._appear_by:
            # The graph can show a subscriber before the publisher has been matched with it.
            if self._publisher.get_subscription_count():
                self._unseen -= topics.subscribers_of(self._node, self._publisher.topic_name)
            return False
        self._acknowledge_by = min(self._acknowledge_by, now + self._patience)
        return now > self._acknowledge_by or bool(
            self._publisher.wait_for_all_acked(Duration(nanoseconds=1))
        )
