"""What a lidar costs a driver, and whether a huge or senseless scan delays its wheels.

Drivers run side by side, each in a process of its own, on the tests' stand-in bases and lidars.
Posts line their way, and every fourth stands in it.
"""

import sys
import time
from functools import partial

import numpy as np
import psutil
from geometry_msgs.msg import Twist
from harness import ROOT, bench

sys.path.append(str(ROOT / "test"))

from support.lab import Base
from support.lidar import Lidar
from support.probe import Probe
from support.processes import node

SECONDS = 25
POSTS = [(complex(1 + n / 2, [0, 0.9, -0.9, 1.3][n % 4]), 0.15) for n in range(40)]
RANDOM = np.random.default_rng(1)


def with_random_bytes(message):
    message.ranges = type(message.ranges)("f", RANDOM.bytes(4 * len(message.ranges)))


def near(base):
    return [post for post in POSTS if abs(post[0] - base.pose.point) < 3.7]


def driver(fleet, probe, name, beams=0, spoil=None, circles=near):
    """Its process, its base, and the times at which its commands came."""
    base, agreed, times = Base(probe, name), probe.speaker(f"/{name}/agreed"), []
    base.count_wheels()
    probe.every(0.1, lambda: agreed(1, 1, 50, 0))
    probe.node.create_subscription(
        Twist, f"/{name}/cmd_vel", lambda _: times.append(time.monotonic()), 100
    )
    if beams:
        lidar = Lidar(base, partial(circles, base))
        lidar.beams, lidar.spoil = beams, spoil or lidar.spoil
    flags = ["--ros-args", "-r", f"__ns:=/{name}", *(["-p", "scan:=scan"] if beams else [])]
    return psutil.Process(fleet.start(*node("driver"), *flags).pid), base, times


def side_by_side(kinds, *, default_executor):
    """For each kind of driver: its CPU seconds, the gaps between its commands, and its metres."""
    with bench(default_executor=default_executor) as fleet, Probe(fleet.domain) as probe:
        drivers = [driver(fleet, probe, f"r{n}", **kind) for n, kind in enumerate(kinds)]
        probe.until(lambda: drivers[0][1].travelled > 0.2)
        before, began = [sum(process.cpu_times()[:2]) for process, *_ in drivers], time.monotonic()
        probe.until(lambda: time.monotonic() > began + SECONDS, seconds=2 * SECONDS)
        return [
            (
                sum(process.cpu_times()[:2]) - then,
                np.diff([t for t in times if t > began]),
                base.pose.x,
            )
            for (process, base, times), then in zip(drivers, before, strict=True)
        ]


for executor in ("EventsExecutor", "default executor"):
    measure = partial(side_by_side, default_executor=executor == "default executor")
    (plain, *_), (seeing, _, metres) = measure([{}, {"beams": 360}])
    assert metres > 2, "the robot with a scan has not got on"
    print(f"{executor}: 360 beams take {seeing / plain:.2f} times {plain / SECONDS:.1%} of a core")
    kinds = {
        "no scan": {},
        "100,000 beams": {"beams": 100_000, "circles": lambda _: []},
        "random bytes": {"beams": 100_000, "circles": lambda _: [], "spoil": with_random_bytes},
    }
    gaps = [np.percentile(each[1], [50, 99, 100]) for each in measure(kinds.values())]
    for name, each in list(zip(kinds, gaps, strict=True))[1:]:
        median, most, longest = each / gaps[0]
        print(
            f"  {name}: against no scan, the gap between commands is {median:.2f} times at the "
            f"median, {most:.2f} at the 99th percentile, and {longest:.2f} at its longest",
            flush=True,
        )
