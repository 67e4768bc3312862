"""Tells a flood from the bursts that a sound peer sends."""

import math

from oddic_ros.protocol.timing import WINDOW

# A sound peer sends its whole history when it is first heard.
_BURST = 3 * WINDOW
_MESSAGES_A_SECOND = 200


class Quota:
    def __init__(self) -> None:
        self._left: float = _BURST
        self._updated_at = -math.inf

    def spend(self, now: float) -> bool:
        """Spend one message, or return False if none is left."""
        left = self._left + (now - self._updated_at) * _MESSAGES_A_SECOND
        self._updated_at = now
        if left < 1:
            self._left = left
            return False
        self._left = left - 1 if left < _BURST else _BURST - 1
        return True

    def grant(self, messages: int) -> None:
        self._left += messages
