"""Rounds a second with `period: 0`, against a bare exchange on the same graph and executor."""

import argparse
from statistics import median

from harness import BARE, ODDIC, bench

from oddic_ros.api import load_scenario


def rate(*, bare, default_executor):
    with bench(default_executor=default_executor) as fleet:
        path = fleet.scenario(robots=20, in_degree=6, period=0, startup_timeout=60)
        for name, heard in load_scenario(path).in_neighbours.items():
            fleet.start(*((*BARE, name, *heard) if bare else (*ODDIC, "robot", path, name)))
        return fleet.rate(100, 400) if default_executor else fleet.rate(200, 1200)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("pairs", type=int, nargs="?", default=5)
parser.add_argument("--default-executor", action="store_true")
options = parser.parse_args()
ratios = []
for _ in range(options.pairs):
    bare, ours = (rate(bare=b, default_executor=options.default_executor) for b in (True, False))
    ratios.append(ours / bare)
    print(f"bare {bare:.1f} rounds/s, ODDI-C {ours:.1f}: {ratios[-1]:.2f}", flush=True)
print(f"median ratio {median(ratios):.2f}")
