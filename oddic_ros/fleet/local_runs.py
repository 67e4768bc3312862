"""Which `oddic run`s are under way on this computer. No ROS environment can see them by itself."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from oddic_ros.fleet.loopback import HIGHEST_DOMAIN, MIDDLEWARES, chosen_domain


class LocalRun(NamedTuple):
    domain: int
    middleware: str


@contextmanager
def listed(run: LocalRun) -> Iterator[None]:
    with _socket() as sign:
        # Another run may have it already.
        with suppress(OSError):
            sign.bind(_address(run))
        yield


def find_runs() -> list[LocalRun]:
    """In the ROS_DOMAIN_ID that is set, or else in any."""
    domains = range(HIGHEST_DOMAIN + 1) if (chosen := chosen_domain()) is None else [chosen]
    runs = (LocalRun(domain, middleware) for domain in domains for middleware in MIDDLEWARES)
    with _socket() as caller:
        return [run for run in runs if caller.connect_ex(_address(run)) == 0]


def _socket() -> socket.socket:
    return socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)


def _address(run: LocalRun) -> str:
    """An abstract one, which is seen only where loopback is shared, and goes with its process."""
    return f"\0oddic_run/{run.domain}/{run.middleware}"
