"""Tracking at lag 12: its rounds a second against a plain run's, and the growth of its memory."""

import sys
from statistics import median

import psutil
from harness import ODDIC, bench

SENSORS = {"tracking": {"lag": 12, "signal": "sine", "bias_spread": 0.5, "noise": 0.1}}


def rate(**more):
    with bench() as fleet:
        path = fleet.scenario(robots=20, in_degree=9, period=0, startup_timeout=60, **more)
        for number in range(1, 21):
            fleet.start(*ODDIC, "robot", path, f"r{number}")
        return fleet.rate(200, 900)


ratios = []
for _ in range(int(sys.argv[1]) if sys.argv[1:] else 5):
    plain, tracking = rate(), rate(**SENSORS)
    ratios.append(tracking / plain)
    print(f"plain {plain:.1f} rounds/s, tracking {tracking:.1f}: {ratios[-1]:.2f}", flush=True)
print(f"median ratio {median(ratios):.2f}")

with bench() as fleet:
    path = fleet.scenario(robots=4, in_degree=3, period=0, **SENSORS)
    run = psutil.Process(fleet.run(path).pid)
    early, late = (
        [child.memory_info().rss / 2**20 for child in run.children()[:2]]
        for _ in fleet.times_of([10_000, 110_000])
    )
for name, before, after in zip(("monitor", "robot"), early, late, strict=True):
    print(f"{name} over 100,000 rounds: {before:.1f} to {after:.1f} MiB: {after / before:.3f}")
