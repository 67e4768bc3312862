"""The share of 10 rounds/s that `oddic run`, monitor included, holds at each size of fleet."""

import sys
import time

import numpy as np
from harness import ODDIC, bench

from oddic_ros.api import load_scenario, simulate
from oddic_ros.record.reading import read_states

for robots in map(int, sys.argv[1:] or (100, 105, 110, 120)):
    with bench() as fleet:
        path = fleet.scenario(robots, in_degree=6, period=0.1, rounds=200)
        began = time.monotonic()
        run = fleet.start(*ODDIC, "run", path, "--out", fleet.scratch / "out")
        under_way, first, last = fleet.times_of([10, 50, 200], patience=400)
        run.wait()
        scenario = load_scenario(path)
        states = read_states(fleet.scratch / "out", scenario).states
        exact = np.array_equal(states, simulate(scenario))
        print(
            f"{robots} robots: {15 / (last - first):.2f} of the rate, round 10 after "
            f"{under_way - began:.0f} s, {'exact' if exact else 'NOT exact'}",
            flush=True,
        )
