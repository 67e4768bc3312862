"""Abandons a computation when its time is up, wherever it has got to.

One round of a user's rule, or the writing out of one scenario, can outlast a limit. So the work is
ended by an alarm, and must leave nothing half done: it returns its result and changes no file.
"""

import math
import signal
import time
import traceback
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

Done = TypeVar("Done")
_SECONDS_BETWEEN_RINGS = 0.02


class _TimeIsUp(BaseException):
    """Not an Exception, which would be taken for the failure of a plug-in."""


class TimeLimit:
    def __init__(self, seconds: float, began: float) -> None:
        """`began` is a reading of `time.monotonic`. The limit may be infinite."""
        self.seconds = seconds
        self._began = began

    @property
    def spent(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    def run(self, work: Callable[[], Done], reserve: float = 0.0) -> Done | None:
        """The work's result, or None if it did not end with `reserve` seconds still left."""
        if math.isinf(self.seconds):
            return work()
        if (seconds := self.left - reserve) <= 0:
            return None
        previous = signal.signal(signal.SIGALRM, _ring)
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds, _SECONDS_BETWEEN_RINGS)
            return _abandonable(work)
        except _TimeIsUp:
            return None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)


def _abandonable(work: Callable[[], Done]) -> Done:
    return work()


def _ring(_number: int, frame: FrameType | None) -> None:
    """End the work, unless it is importing: half a library could not be used afterwards."""
    for each, _ in traceback.walk_stack(frame):
        if each.f_code.co_filename.startswith("<frozen importlib"):
            return
        if each.f_code is _abandonable.__code__:
            raise _TimeIsUp
