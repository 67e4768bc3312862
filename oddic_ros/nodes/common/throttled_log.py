"""Keeps a problem in a node's log for as long as it lasts."""

import re
import time

from rclpy.node import Node

_SECONDS_BETWEEN_REPEATS = 10.0
# Starting takes a few seconds when all is well.
_SECONDS_OF_PATIENCE = 3.0


class ThrottledLog:
    def __init__(self, node: Node, all_clear: str) -> None:
        self.was_made = self._is_in_the_log = False
        self._logger = node.get_logger()
        self._all_clear = all_clear
        self._gist: str | None = None
        self._repeat_at = time.monotonic() + _SECONDS_OF_PATIENCE

    def update(self, problem: str | None, *, is_urgent: bool = True) -> None:
        """One that is not urgent is logged only if it lasts."""
        now = time.monotonic()
        # A pose that changes does not make it another problem.
        gist = problem and re.sub(r"-?\d+\.\d+", "", problem)
        if gist != self._gist:
            self._gist, self._repeat_at = gist, now + (0 if is_urgent else _SECONDS_OF_PATIENCE)
        if problem and now >= self._repeat_at:
            self._logger.warning(problem)
            self.was_made = self._is_in_the_log = True
            self._repeat_at = now + _SECONDS_BETWEEN_REPEATS
        elif self._is_in_the_log and not problem:
            self._is_in_the_log = False
            self._logger.info(self._all_clear)

    def wait(self, awaited: str) -> None:
        """For what is no fault yet. It is said only if it takes a while."""
        if time.monotonic() >= self._repeat_at:
            self._logger.info(awaited)
            self._repeat_at = time.monotonic() + _SECONDS_BETWEEN_REPEATS / 2
