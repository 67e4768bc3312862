"""Rounds a second with `period: 0`, against a bare exchange on the same graph."""

import sys
from statistics import median

from harness import BARE, ODDIC, bench

from oddic_ros.api import load_scenario


def rate(*, bare):
    with bench() as fleet:
        path = fleet.scenario(robots=20, in_degree=6, period=0, startup_timeout=60)
        for name, heard in load_scenario(path).in_neighbours.items():
            fleet.start(*((*BARE, name, *heard) if bare else (*ODDIC, "robot", path, name)))
        return fleet.rate(200, 1200)


ratios = []
for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3):
    yardstick, ours = rate(bare=True), rate(bare=False)
    ratios.append(ours / yardstick)
    print(f"bare {yardstick:.1f} rounds/s, ODDI-C {ours:.1f}: {ratios[-1]:.2f}", flush=True)
print(f"median ratio {median(ratios):.2f}")
