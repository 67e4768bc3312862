"""Keeps a short run going until its recorder has been handed every robot's states."""

import posixpath
import time
from collections.abc import Sequence

from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.topics import subscribers_of


class RecorderWatch:
    def __init__(
        self, node: FleetNode, recorders: Sequence[str], topics: Sequence[str], seconds: float
    ) -> None:
        """It waits at most `seconds` for the `recorders` to appear."""
        self._node = node
        self._names = {posixpath.join(node.get_namespace(), name) for name in recorders}
        self._topics = topics if recorders else ()
        self._unrecorded = list(self._topics)
        self._give_up_at = time.monotonic() + seconds
        self._handed_over_at = 0.0

    def look(self) -> None:
        """Call it now and then."""
        now, before = time.monotonic(), len(self._unrecorded)
        if now < self._give_up_at:
            self._unrecorded = [topic for topic in self._unrecorded if not self._is_recorded(topic)]
        if len(self._unrecorded) < before:
            self._handed_over_at = now + SECONDS_TO_HAND_OVER

    def is_done(self) -> bool:
        """A robot that has finished waits for the recorder itself, before it leaves."""
        now = time.monotonic()
        if now < self._handed_over_at:
            awaited = self._topics
        else:
            awaited = self._unrecorded if now < self._give_up_at else ()
        return not any(map(self._node.publishers_on, awaited))

    def _is_recorded(self, topic: str) -> bool:
        return not self._names.isdisjoint(subscribers_of(self._node, topic))
