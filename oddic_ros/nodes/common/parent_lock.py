"""How a node knows that whoever started it is still there.

Its parent's id would not do, since a launch prefix such as gdb or xterm stands between the two.
So the starter holds a lock, which the kernel lets go however that process ends.
"""

import fcntl
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path


@cache
def hold_lock(folder: Path) -> str:
    """For the rest of this process's life. Gives the path to watch."""
    path = folder / "parent.lock"
    fcntl.flock(os.open(path, os.O_WRONLY | os.O_CREAT, 0o644), fcntl.LOCK_EX)
    return str(path)


def watch_lock(path: str) -> Callable[[], bool]:
    """Gives a test of whether the holder has ended."""
    descriptor = os.open(path, os.O_RDONLY)

    def is_free() -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    return is_free
