"""The share of 10 rounds/s that `oddic run`, monitor included, holds at each size of fleet.

With --driving they close up from a wide grid to a narrow one in the built-in simulator. Its time
waits for late drivers, and the rounds follow it, so the share is also that of real time.
"""

import argparse
import json
import time

from harness import bench

GRIDS = {"poses": {"type": "grid", "spacing": 2.5}, "offsets": {"type": "grid", "spacing": 0.8}}
FIRST, LAST, PERIOD = 50, 200, 0.1


def measure(robots, *, driving):
    with bench() as fleet:
        more = {"initial": None, "motion": GRIDS} if driving else {}
        path = fleet.scenario(robots, 6, period=PERIOD, rounds=LAST, startup_timeout=120, **more)
        began = time.monotonic()
        run = fleet.run(path)
        under_way, first, last = fleet.times_of([10, FIRST, LAST], "/convergence", patience=400)
        run.wait()
        summary = json.loads((fleet.scratch / "out" / "summary.json").read_text())
        halted = {*summary.get("halted", ()), *summary.get("halted_earlier", ())}
        return (
            f"{robots} robots: {(LAST - FIRST) * PERIOD / (last - first):.2f} of the rate, "
            f"round 10 after {under_way - began:.0f} s, "
            f"{'exact' if fleet.was_exact(path) else 'NOT exact'}"
            f"{f', {len(halted)} halted' if 'halted' in summary and driving else ''}"
        )


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("robots", type=int, nargs="+")
parser.add_argument("--driving", action="store_true")
options = parser.parse_args()
for robots in options.robots:
    print(measure(robots, driving=options.driving), flush=True)
