"""What the nodes of one process have in common."""

import math
import time

from rclpy.node import Node

from oddic_ros.nodes.common.clock_watch import ClockWatch
from oddic_ros.nodes.common.shared_subscription import SharedSubscription
from oddic_ros.nodes.common.timer_queue import TimerQueue

# More nodes than this have no services, so none can be switched to another time.
_MOST_NODES_AT_EASE = 4
# A round of more nodes than this takes longer than the queue's tick anyway.
_MOST_NODES_WITH_OWN_TIMERS = 24
# Shorter than the second between one node's looks.
_SECONDS_A_COUNT_HOLDS = 0.9


class ProcessContext:
    def __init__(self, nodes: int = 1) -> None:
        self.is_crowded = nodes > _MOST_NODES_AT_EASE
        # The latest that was opened for each state topic.
        self.subscriptions: dict[str, SharedSubscription] = {}
        # The namespaces of the robots whose last round is over.
        self.finished: set[str] = set()
        self.timer_queue = TimerQueue() if nodes > _MOST_NODES_WITH_OWN_TIMERS else None
        self._clock_watch: ClockWatch | None = None
        self._counts: dict[str, tuple[float, int]] = {}

    def watch_clock(self, node: Node) -> ClockWatch:
        """For a node on simulated time. In a crowd, only the first goes on hearing `/clock`."""
        if self._clock_watch is None or not self.is_crowded:
            self._clock_watch = ClockWatch(node)
            return self._clock_watch
        for subscription in list(node.subscriptions):
            if subscription.topic_name == node.resolve_topic_name("/clock"):
                node.destroy_subscription(subscription)
        return self._clock_watch

    def publishers_on(self, node: Node, topic: str) -> int:
        """Of a topic with an absolute name. To count them, ROS goes through all that there are."""
        counted_at, count = self._counts.get(topic, (-math.inf, 0))
        if (now := time.monotonic()) > counted_at + _SECONDS_A_COUNT_HOLDS:
            count = node.count_publishers(topic)
            self._counts[topic] = now, count
        return count
