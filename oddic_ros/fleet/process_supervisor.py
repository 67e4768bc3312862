"""SIGTERM and SIGKILL end `ros2 launch` at once, and leave its processes running. This ends ours.

On SIGTERM, launch's own process does it. After SIGKILL, a watcher that has outlived launch does.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from oddic_ros.fleet.runner import SECONDS_TO_FINISH, SECONDS_TO_STOP

_MARK = "ODDIC_LAUNCH"
# The wheels are stopped while the bridge and the monitor are still there. Only those that write
# results are waited for at length.
_STAGES = {"robot": SECONDS_TO_STOP, "service": SECONDS_TO_FINISH, "world": SECONDS_TO_STOP}
_FATAL = (signal.SIGTERM, signal.SIGHUP)
# A shell waits for the pipe to close, so that no Python is kept in memory for it.
_WATCHER = ("sh", "-c", 'read _; exec "$@"', "oddic_watcher", sys.executable, "-m", __name__)
_last_words: dict[Path, Callable[[], None]] = {}


def mark(scratch: Path, *, stops_first: bool, is_world: bool) -> dict[str, str]:
    """For a process's environment, which also marks those that it starts, as `gz sim` does."""
    return {_MARK: f"{'robot' if stops_first else 'world' if is_world else 'service'} {scratch}"}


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
        _end_all(_last_words)
        for last_words in _last_words.values():
            with suppress(OSError):
                last_words()
    finally:
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)


def _end_all(scratches: Collection[Path]) -> None:
    processes = list(filter(_mark_of, psutil.process_iter()))
    for stage, seconds in _STAGES.items():
        marks = {f"{stage} {scratch}" for scratch in scratches}
        _end([each for each in processes if _mark_of(each) in marks], seconds)


def _mark_of(process: psutil.Process) -> str | None:
    with suppress(psutil.Error):
        return process.environ().get(_MARK)
    return None


def _end(processes: list[psutil.Process], seconds: float) -> None:
    for number in (signal.SIGTERM, signal.SIGKILL):
        for process in processes:
            with suppress(psutil.Error):
                process.send_signal(number)
        deadline = time.monotonic() + seconds
        # Launch itself collects their statuses, so they are watched rather than waited for.
        while (processes := list(filter(_is_alive, processes))) and time.monotonic() < deadline:
            time.sleep(0.02)


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


if __name__ == "__main__":
    _end_all([Path(sys.argv[1])])
    shutil.rmtree(sys.argv[1], ignore_errors=True)
