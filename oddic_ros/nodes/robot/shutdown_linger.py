"""Keeps a robot that has finished alive until its last values have been delivered."""

import time
from collections.abc import Iterable, Sequence
from typing import Any

from rclpy.duration import Duration
from rclpy.node import Node

from oddic_ros.nodes.common.topics import subscribers_of
from oddic_ros.protocol.timing import Timing

# Fast DDS asks for acknowledgements every 3 s, and a killed peer never gives one.
_LONGEST_WAIT_FOR_ACKNOWLEDGEMENT = 4.0
# A robot that starts last can catch up and finish before a monitor or a bag has even found it.
_SECONDS_TO_BE_DISCOVERED = 4.0
# Zenoh says at once that everything has been acknowledged.
_LEAST_WAIT = 0.3


class ShutdownLinger:
    def __init__(
        self, node: Node, publishers: Sequence[Any], listeners: Iterable[str], timing: Timing
    ) -> None:
        self._node = node
        self._publishers = publishers
        self._unseen = set(listeners)
        self._startup_ends = time.monotonic() + timing.startup_timeout
        # Best-effort readers acknowledge nothing, so they get a few repeats instead.
        self._least_wait = max(timing.silence if timing.lossy else 0.0, _LEAST_WAIT)
        self._discoverable_until = time.monotonic() + _SECONDS_TO_BE_DISCOVERED
        self._began: float | None = None

    @property
    def expects_listeners(self) -> bool:
        """Whether one had yet to appear at the last look, and still may."""
        return bool(self._unseen) and time.monotonic() < self._startup_ends

    def look_for_listeners(self) -> None:
        """Call it often, as a listener may come and go long before this robot finishes."""
        for publisher in self._publishers if self.expects_listeners else ():
            self._unseen -= subscribers_of(self._node, publisher.topic_name)

    def may_leave(self) -> bool:
        if self.expects_listeners or time.monotonic() < self._discoverable_until:
            return False
        self._began = self._began or time.monotonic()
        waited = time.monotonic() - self._began
        return waited > self._least_wait and (
            waited > _LONGEST_WAIT_FOR_ACKNOWLEDGEMENT
            or all(each.wait_for_all_acked(Duration(nanoseconds=1)) for each in self._publishers)
        )
