"""One timer for a crowd of nodes. Each of their own would cost EventsExecutor a thread.

It ticks evenly and is never reset: under a backlog, that executor multiplies a reset timer's calls.
"""

import heapq
import time
from collections.abc import Callable
from itertools import count

TICK = 0.01


class TimerQueue:
    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self.now = now
        self._entries: list[tuple[float, int, Callable[[float], None]]] = []
        self._order = count()

    def call_at(self, moment: float, action: Callable[[float], None]) -> None:
        """The action is given the moment back."""
        heapq.heappush(self._entries, (moment, next(self._order), action))

    def repeat(self, seconds: float, action: Callable[[], None]) -> None:
        """As with a timer, the calls that a stall has missed are not made up for."""

        def call(due: float) -> None:
            self.call_at(due + seconds * ((self.now() - due) // seconds + 1), call)
            action()

        self.call_at(self.now() + seconds, call)

    def tick(self) -> None:
        now, due = self.now(), []
        while self._entries and self._entries[0][0] <= now:
            due.append(heapq.heappop(self._entries))
        for moment, _, action in due:
            action(moment)
