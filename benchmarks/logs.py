"""Time and memory to read a log of a million rows, against one of a hundred thousand."""

import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

ROWS = (100_000, 1_000_000)
# Each in a process of its own, whose peak memory is then that of one reading.
READ = """
import resource, sys, time
from oddic_ros.scenario.load import load_scenario
def peak(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
fleet = {"robots": 4, "rounds": 1000, "topology": "complete", "tracking": {"signal": sys.argv[1]}}
began, before = time.process_time(), peak()
load_scenario(fleet)
print(time.process_time() - began, peak() - before)
"""


def wide(rows):
    yield "time,r1,r2,r3,r4\n"
    for row in range(rows):
        values = (f"{20 + (row * 7 + robot) % 997 / 1000:.3f}" for robot in range(4))
        yield f"{1772618400 + row / 100:.2f},{','.join(values)}\n"


def long_and_dated(rows):
    yield "time;robot;temperature\n"
    for row in range(rows):
        moment = datetime(2026, 3, 4, 23) + timedelta(seconds=row // 4)
        yield f"{moment:%d.%m.%Y %H:%M:%S};r{row % 4 + 1};20,{row % 97}\n"


def measure(lines):
    with tempfile.TemporaryDirectory() as scratch:
        with (path := Path(scratch, "log.csv")).open("w") as file:
            file.writelines(lines)
        seconds, memory = map(
            float, subprocess.check_output([sys.executable, "-c", READ, path]).split()
        )
        return seconds, memory, path.stat().st_size / 2**20


for log in (wide, long_and_dated):
    (short, small, _), (seconds, memory, size) = (measure(log(rows)) for rows in ROWS)
    print(
        f"{log.__name__}: {size:.0f} MiB in {seconds:.1f} s and {memory:.0f} MiB. Ten times the "
        f"rows took {seconds / short:.1f} times as long, and {memory / small:.1f} times the memory."
    )
