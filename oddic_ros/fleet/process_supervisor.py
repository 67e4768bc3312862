"""Ends a fleet's processes in one order, whoever started them and however the run ends.

SIGTERM and SIGKILL end `ros2 launch` at once, and leave its processes running. On SIGTERM, launch's
own process then ends ours. After SIGKILL, a watcher that has outlived launch does.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Any

import psutil

_MARK = "ODDIC_LAUNCH"
_FATAL = (signal.SIGTERM, signal.SIGHUP)
# A shell waits for the pipe to close, so that no Python is kept in memory for it.
_WATCHER = ("sh", "-c", 'read _; exec "$@"', "oddic_watcher", sys.executable, "-m", __name__)
_last_words: dict[Path, Callable[[], None]] = {}


class Stage(IntEnum):
    """The wheels are stopped while the monitor and the bridge are still there."""

    ROBOT = 0
    SERVICE = 1
    WORLD = 2

    @property
    def seconds_to_end(self) -> float:
        """Only those that write results are waited for at length."""
        return 120.0 if self is Stage.SERVICE else 5.0


def end_in_order(processes: Iterable[tuple[Stage, psutil.Process]]) -> None:
    """They are watched rather than waited for, since whoever started them wants their statuses."""
    every = list(processes)
    for stage in Stage:
        left = [process for its_stage, process in every if its_stage is stage]
        for number in (signal.SIGTERM, signal.SIGKILL):
            for process in left:
                with suppress(psutil.Error):
                    process.send_signal(number)
            deadline = time.monotonic() + stage.seconds_to_end
            while (left := list(filter(_is_alive, left))) and time.monotonic() < deadline:
                time.sleep(0.02)


def mark(scratch: Path, stage: Stage) -> dict[str, str]:
    """For a process's environment, which also marks those that it starts, as `gz sim` does."""
    return {_MARK: f"{stage.name} {scratch}"}


def end_with_the_launch(scratch: Path, last_words: Callable[[], None]) -> Callable[[], None]:
    """Gives what to call once all have ended.

    A signal that someone else handles or ignores is left to them.
    """
    _last_words[scratch] = last_words
    for number in _FATAL:
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _on_signal)
    watcher = subprocess.Popen([*_WATCHER, scratch], stdin=subprocess.PIPE, start_new_session=True)

    def dismiss() -> None:
        with watcher:
            watcher.kill()

    return dismiss


def _on_signal(number: int, _frame: Any) -> None:
    for each in (signal.SIGINT, *_FATAL):
        signal.signal(each, signal.SIG_IGN)
    try:
        _end_marked(_last_words)
        for last_words in _last_words.values():
            with suppress(OSError):
                last_words()
    finally:
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)


def _end_marked(scratches: Collection[Path]) -> None:
    stages = {mark(scratch, stage)[_MARK]: stage for scratch in scratches for stage in Stage}
    marks = ((_mark_of(each), each) for each in psutil.process_iter())
    end_in_order((stages[found], each) for found, each in marks if found in stages)


def _mark_of(process: psutil.Process) -> str:
    with suppress(psutil.Error):
        return process.environ().get(_MARK, "")
    return ""


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


if __name__ == "__main__":
    _end_marked([Path(sys.argv[1])])
    shutil.rmtree(sys.argv[1], ignore_errors=True)
