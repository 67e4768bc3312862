"""Lets long work stop at a point of its own choosing, so that nothing is half written."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

_REQUESTS = (signal.SIGINT, signal.SIGTERM)


def hold_interrupts() -> None:
    """A request to stop then waits until `noting_interrupts` can take it."""
    signal.pthread_sigmask(signal.SIG_BLOCK, _REQUESTS)


@contextmanager
def noting_interrupts() -> Iterator[list[int]]:
    """Inside, a request to stop is only added to the list."""
    received: list[int] = []
    numbers = list(_REQUESTS)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        numbers.append(signal.SIGHUP)
    previous = {n: signal.signal(n, lambda number, _: received.append(number)) for n in numbers}
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _REQUESTS)
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
