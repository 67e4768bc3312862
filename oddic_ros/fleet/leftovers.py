"""SIGTERM ends `ros2 launch` at once, and leaves its processes running. This ends ours first."""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from oddic_ros.fleet.runner import SECONDS_TO_FINISH, SECONDS_TO_STOP

_MARK = "ODDIC_LAUNCH"
# The wheels are stopped while the bridge and the monitor are still there. Only those that write
# results are waited for at length.
_STAGES = {"robot": SECONDS_TO_STOP, "service": SECONDS_TO_FINISH, "world": SECONDS_TO_STOP}
_FATAL = (signal.SIGTERM, signal.SIGHUP)
_last_words: list[Callable[[], None]] = []


def mark(*, stops_first: bool, is_world: bool) -> dict[str, str]:
    """For a process's environment, which also marks those that it starts, as `gz sim` does."""
    return {_MARK: "robot" if stops_first else "world" if is_world else "service"}


def end_with_the_launch(last_words: Callable[[], None]) -> None:
    """A signal that someone else handles or ignores is left to them."""
    _last_words.append(last_words)
    for number in _FATAL:
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _on_signal)


def _on_signal(number: int, _frame: Any) -> None:
    for each in (signal.SIGINT, *_FATAL):
        signal.signal(each, signal.SIG_IGN)
    try:
        descendants = psutil.Process().children(recursive=True)
        for stage, seconds in _STAGES.items():
            _end([each for each in descendants if _stage_of(each) == stage], seconds)
        for last_words in _last_words:
            with suppress(OSError):
                last_words()
    finally:
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)


def _stage_of(process: psutil.Process) -> str | None:
    """None once it has ended."""
    with suppress(psutil.Error):
        return process.environ().get(_MARK) if process.is_running() else None
    return None


def _end(processes: list[psutil.Process], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for number in (signal.SIGTERM, signal.SIGKILL):
        for process in processes:
            with suppress(psutil.Error):
                process.send_signal(number)
        # Launch itself collects their statuses, so they are watched rather than waited for.
        while (processes := list(filter(_stage_of, processes))) and time.monotonic() < deadline:
            time.sleep(0.02)
