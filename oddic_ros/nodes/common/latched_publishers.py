"""Whether a message may be an old one, which a publisher latched and has only now delivered.

The subscription that delivers it says nothing: on Cyclone DDS, volatile ones get latched messages
too. What ROS does promise is that only a transient-local publisher keeps any, and that it hands
them over when it is matched.
"""

import time
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy

# On a link that loses packets, a handover can take one of Fast DDS's heartbeats, which is 3 s.
SECONDS_TO_HAND_OVER = 4.0
_PUBLISHERS_KEPT = 1024


class LatchedPublishers:
    def __init__(self, node: Node, topic: str) -> None:
        self._node = node
        self._topic = node.resolve_topic_name(topic)
        self._present: set[bytes] = set()
        self._first_found_at: dict[bytes, float] = {}
        # When each was last matched, for as long as it may still deliver something old.
        self._matched_at: dict[bytes, float] = {}

    def look(self) -> None:
        """Call it now and then, and on each message, as `ros2 topic pub` is soon gone again."""
        now, publishers = time.monotonic(), self._node.get_publishers_info_by_topic(self._topic)
        present = {bytes(each.endpoint_gid) for each in publishers if is_latched(each)}
        for gid in present - self._present:
            self._first_found_at.setdefault(gid, now)
            self._matched_at[gid] = now
        self._present = present
        self._matched_at = {
            gid: at for gid, at in self._matched_at.items() if now < at + SECONDS_TO_HAND_OVER
        }
        if len(self._first_found_at) > _PUBLISHERS_KEPT:
            del self._first_found_at[next(iter(self._first_found_at))]

    def note_delivery(self) -> None:
        """One of them has been heard to say something else, so it has nothing older to deliver."""
        self.look()
        if self._matched_at:
            del self._matched_at[next(iter(self._matched_at))]

    def handing_over(self) -> list[float]:
        """When each publisher that may be delivering an old message was first found."""
        self.look()
        return [self._first_found_at.get(gid, 0.0) for gid in self._matched_at]


def is_latched(publisher: Any) -> bool:
    return bool(publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL)
