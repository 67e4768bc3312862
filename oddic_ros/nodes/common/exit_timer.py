"""Ends a process whose work is done, if its middleware never finishes shutting down.

Fast DDS can deadlock when a peer leaves (Fast-DDS#6502). Destroying a node then blocks for ever and
holds the GIL, so no Python thread or signal handler can help. A POSIX timer calls `_exit` instead.
"""

import ctypes
import sys
import time
from contextlib import suppress

# Less than the 5 s after which launch and `oddic run` take a process to be stuck.
SECONDS = 3
# An error is printed only after the shutdown, so a slow one must not be cut off.
_SECONDS_AFTER_AN_ERROR = 15
_SIGEV_THREAD = 2
_libc = ctypes.CDLL(None)


class _Sigevent(ctypes.Structure):
    _fields_ = (
        ("argument", ctypes.c_long),
        ("signal", ctypes.c_int),
        ("notify", ctypes.c_int),
        ("function", ctypes.c_void_p),
        ("unused", ctypes.c_byte * 64),
    )


class ExitTimer:
    def __init__(self) -> None:
        self._timer = ctypes.c_void_p()
        self._exists = False

    def start(self, *, is_done: bool, has_error: bool) -> None:
        status = 0 if is_done and not has_error else 1
        seconds = _SECONDS_AFTER_AN_ERROR if has_error else SECONDS
        with suppress(OSError):
            sys.stdout.flush()
        end = ctypes.cast(_libc["_exit"], ctypes.c_void_p)
        event = _Sigevent(argument=status, notify=_SIGEV_THREAD, function=end)
        self._exists = hasattr(_libc, "timer_create") and not _libc.timer_create(
            time.CLOCK_MONOTONIC, ctypes.byref(event), ctypes.byref(self._timer)
        )
        if self._exists:
            # The interval and the delay, each in seconds and nanoseconds.
            _libc.timer_settime(self._timer, 0, (ctypes.c_long * 4)(0, 0, seconds, 0), None)

    def cancel(self) -> None:
        if self._exists:
            _libc.timer_delete(self._timer)
