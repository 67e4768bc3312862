"""Fast DDS uses only the addresses that a computer had when the process started."""

import os
import socket
import sys
from contextlib import suppress
from typing import NoReturn

import psutil

_FIRST_OWN_DESCRIPTOR = 3


class NewAddressError(Exception):
    """The process must start again if it is to use the network."""


def addresses() -> set[str]:
    is_up = {name for name, facts in psutil.net_if_stats().items() if facts.isup}
    return {
        each.address
        for name, found in psutil.net_if_addrs().items()
        for each in found
        if name in is_up and each.family == socket.AF_INET and not each.address.startswith("127.")
    }


def start_again() -> NoReturn:
    """Under the same process id, so that launch and systemd see nothing of it."""
    sys.stdout.flush()
    sys.stderr.flush()
    # The middleware's sockets would be inherited, and keep their ports.
    for descriptor in map(int, os.listdir("/dev/fd")):  # noqa: PTH208
        if descriptor >= _FIRST_OWN_DESCRIPTOR:
            with suppress(OSError):
                os.set_inheritable(descriptor, False)
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
