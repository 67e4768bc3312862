"""Resident memory of a robot against a bare node's, and its growth and the monitor's."""

import psutil
from harness import BARE, bench

from oddic_ros.api import load_scenario

ROBOTS, IN_DEGREE = 4, 3


def resident(process):
    return psutil.Process(process.pid).memory_info().rss / 2**20


with bench() as fleet:
    graph = load_scenario(fleet.scenario(ROBOTS, IN_DEGREE)).in_neighbours
    nodes = [fleet.start(*BARE, name, *heard) for name, heard in graph.items()]
    (bare,) = (resident(nodes[0]) for _ in fleet.times_of([10_000]))

with bench() as fleet:
    path = fleet.scenario(ROBOTS, IN_DEGREE, period=0)
    run = fleet.run(path)
    early, late = (
        [resident(child) for child in psutil.Process(run.pid).children()[:2]]
        for _ in fleet.times_of([10_000, 110_000])
    )

print(f"bare node {bare:.1f} MiB, robot {late[1]:.1f} MiB: {late[1] / bare:.2f}")
for name, before, after in zip(("monitor", "robot"), early, late, strict=True):
    print(f"{name} over 100,000 rounds: {before:.1f} to {after:.1f} MiB: {after / before:.3f}")
