"""Real processes, and waiting for what they do."""

import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

ODDIC = (sys.executable, "-m", "oddic_ros")
# Only a failing test waits this long.
PATIENCE = 120
# Ours, Python's, ROS's, launch's, Gazebo's, Fast DDS's, and any line from Cyclone DDS.
COMPLAINT = re.compile(
    r"\b(warning|error): |Warning: |\[(WARN|WARNING|ERROR|FATAL|Wrn|Err)\]| (Warning|Error)\]"
    r"|\d{10}\.\d{6} \[\d+\] "
)
BAD_ENDING = re.compile("process has died|as the run ended")
CRASH = re.compile("Traceback|Fatal Python error|Exception ignored|terminate called")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def node(kind):
    """What `ros2 run oddic_ros <kind>_node` executes."""
    return (sys.executable, "-c", f"from oddic_ros.nodes.executables import {kind}; {kind}()")


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return result


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Started(psutil.Popen):
    def __init__(self, command, log, **options):
        self._log = log
        self.expected_status = 0
        with log.open("w") as file:
            words = [str(word) for word in command]
            self.is_ours = "oddic_ros" in " ".join(words) or "launch" in words
            super().__init__(
                words, stdin=subprocess.DEVNULL, stdout=file, stderr=subprocess.STDOUT, **options
            )

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def await_output(self, text):
        wait_until(lambda: self.poll() is not None or text in self.output)
        assert text in self.output, self.output

    def finish(self, status=0, seconds=PATIENCE):
        self.expected_status = status
        wait_until(lambda: self.poll() is not None, seconds)
        assert self.poll() == status, self.output
        # A fleet outlives a robot that crashes, so the test would fail later, for another reason.
        assert not CRASH.search(self.output), self.output
        return self.output

    def hosts(self):
        """Of a launch: the children that run nodes."""
        return [each for each in self.children() if "oddic_watcher" not in each.cmdline()]

    def end(self):
        with suppress(psutil.NoSuchProcess):
            for process in [*self.children(recursive=True), self]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self.wait()
        print(self.output[-6000:])


def faults_of(processes, *, is_healthy, expected=()):
    """What is wrong with our processes. Those of a healthy run are interrupted, and must end well.

    `expected` are the texts of the warnings that a healthy run may print.
    """
    ours = [each for each in processes if each.is_ours]
    healthy = [each for each in ours if is_healthy and not each.expected_status]
    expected = [*expected, "user interrupted with ctrl-c"]

    def lines(processes, pattern):
        found = (x for each in processes for x in each.output.splitlines() if pattern.search(x))
        return [line for line in found if not any(text in line for text in expected)]

    # Taken first, since a robot rightly complains when its neighbours are interrupted.
    faults = lines(healthy, COMPLAINT)
    for process in healthy:
        if process.poll() is None:
            process.send_signal(signal.SIGINT)
    for process in healthy:
        wait_until(lambda process=process: process.poll() is not None)
        if process.poll():
            faults.append(f"{process.args} ended badly, with status {process.poll()}")
    return list(dict.fromkeys([*faults, *lines(healthy, BAD_ENDING), *lines(ours, CRASH)]))
