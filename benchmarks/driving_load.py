"""The share of one core that a robot takes while it drives, guard included, under `oddic robot`.

Six robots all hear each other at 10 rounds/s. The tests' stand-in bases give odometry at 25 Hz.
"""

import cmath
import math
import sys
import time
from statistics import median

import psutil
from harness import ODDIC, ROOT, bench

sys.path.append(str(ROOT / "test"))

from support.lab import Base
from support.probe import Probe

ROBOTS, SECONDS = 6, 20
# So far apart that none arrives.
POINTS = {f"r{n + 1}": cmath.rect(30, n * math.tau / ROBOTS) for n in range(ROBOTS)}
POSES = {name: [point.real, point.imag, 0] for name, point in POINTS.items()}


def busy_seconds(process):
    return sum(process.cpu_times()[:2])


def shares(*, default_executor):
    with bench(default_executor=default_executor) as fleet, Probe(fleet.domain) as probe:
        path = fleet.scenario(ROBOTS, ROBOTS - 1, initial=None, motion={"poses": POSES})
        bases = [Base(probe, name, pose) for name, pose in POSES.items()]
        for base in bases:
            base.count_wheels()
        robots = [psutil.Process(fleet.start(*ODDIC, "robot", path, name).pid) for name in POSES]
        probe.until(lambda: all(base.travelled > 0.1 for base in bases))
        processes = [*robots, *(robot.children()[0] for robot in robots)]
        before, began = list(map(busy_seconds, processes)), time.monotonic()
        probe.until(lambda: time.monotonic() > began + SECONDS)
        used = [busy_seconds(each) - then for each, then in zip(processes, before, strict=True)]
        assert all(base.velocity.forward > 0 for base in bases), "a robot has stopped"
        return median(used[:ROBOTS]) / SECONDS, median(used[ROBOTS:]) / SECONDS


for executor in ("EventsExecutor", "default executor"):
    robot, guard = shares(default_executor=executor == "default executor")
    print(f"{executor}: {robot + guard:.1%} of a core, of which the guard {guard:.1%}", flush=True)
