"""Executes a plan without launch_ros, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil

from oddic_ros.errors import RunError
from oddic_ros.fleet.plan import Process
from oddic_ros.fleet.process_supervisor import end_in_order
from oddic_ros.interrupts import noting_interrupts

_HOST = (sys.executable, "-m", "oddic_ros.nodes.host")
# The arrays are tiny, and a pool of threads in every process only slows start-up.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_LOG_FORMAT = {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{severity}] [{name}] {message}"}
_SECONDS_FOR_LAST_LINES = 5.0


class _Child:
    def __init__(
        self, process: Process, scratch: Path, environment: Mapping[str, str], *, relays: bool
    ) -> None:
        self.plan = process
        self._last_lines: deque[str] = deque(maxlen=1)
        self.popen = subprocess.Popen(
            [*_HOST, *process.write(scratch)],
            env={**_ONE_THREAD, **environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if relays else None,
            stderr=subprocess.STDOUT if relays else None,
            text=True,
            errors="replace",
            # Ctrl-C then reaches only the runner, which stops the others in good order.
            start_new_session=True,
        )
        self.process = psutil.Process(self.popen.pid)
        self._relay = threading.Thread(target=self._relay_output, daemon=True)
        self._relay.start()

    def failure(self) -> str:
        status = self.reap()
        how = f"was killed by {signal.Signals(-status).name}" if status < 0 else "failed"
        why = "".join(self._last_lines).removeprefix("error: ") if status > 0 else ""
        return f"{self.plan.name} {how}{': ' if why else ''}{why}"

    def reap(self) -> int:
        self._relay.join(_SECONDS_FOR_LAST_LINES)
        return self.popen.wait()

    def _relay_output(self) -> None:
        for line in self.popen.stdout or ():
            if line.strip():
                self._last_lines.append(line.strip())
            # The pipe must be drained even when nobody reads our own output any more.
            with suppress(OSError):
                print(line.removeprefix("[INFO] "), end="", file=sys.stderr, flush=True)


def execute(
    plan: Sequence[Process],
    scratch: Path,
    environment: Mapping[str, str],
    warn: Callable[[str], None],
) -> bool:
    """Run to the end and return True, or until a signal. Raise RunError if a process fails."""
    children, environment = list[_Child](), {**_LOG_FORMAT, **environment}
    ended: set[_Child] = set()
    with noting_interrupts() as interrupts:
        try:
            for process in plan:
                if not interrupts:
                    children.append(_Child(process, scratch, environment, relays=True))
            while not interrupts and _goes_on(children, ended, warn):
                time.sleep(0.05)
        finally:
            _stop(children)
    for child in children:
        if child.plan.ends_run and child.popen.returncode > 0:
            raise RunError(child.failure())
        # One that is still loading Python has no handler for our signal yet.
        if child not in ended and child.popen.returncode not in (0, -signal.SIGTERM):
            warn(f"as the run ended, {child.failure()}")
    return not interrupts


@contextmanager
def beside_this_process(
    plan: Sequence[Process], scratch: Path, ros_arguments: Sequence[str]
) -> Iterator[Callable[[], bool]]:
    """Run these for as long as the block lasts. It is given a test of whether one has ended."""
    # Their output is not relayed, because they must go on when this process does not.
    told = (replace(each, ros_arguments=[*each.ros_arguments, *ros_arguments]) for each in plan)
    children = [_Child(each, scratch, os.environ, relays=False) for each in told]
    ended: list[str] = []

    def has_one_ended() -> bool:
        ended[:] = [child.plan.name for child in children if child.popen.poll() is not None]
        return bool(ended)

    try:
        yield has_one_ended
    finally:
        _stop(children)
    if ended:
        raise RunError(f"the {ended[0]}'s process has ended, so this robot has stopped")


def _goes_on(children: Sequence[_Child], ended: set[_Child], warn: Callable[[str], None]) -> bool:
    for child in children:
        if child in ended or (status := child.popen.poll()) is None:
            continue
        ended.add(child)
        if status > 0 or (status < 0 and not child.plan.is_robot):
            raise RunError(child.failure())
        if child.plan.ends_run:
            return False
        if status < 0:
            warn(f"{child.failure()}; the fleet goes on without it")
    robots = [child for child in children if child.plan.is_robot]
    if all(child in ended and child.popen.returncode < 0 for child in robots):
        raise RunError(f"no robot is left: {robots[-1].failure()}")
    return True


def _stop(children: Sequence[_Child]) -> None:
    end_in_order((child.plan.stage, child.process) for child in children)
    for child in children:
        child.reap()
