"""Rounds a second of 200 robots under `oddic run` with `period: 0`, against those of 50.

They are counted at the monitor, so a round is over only once every state has been recorded.
"""

import sys
from statistics import median

from harness import bench

SMALL, LARGE, STATES = 50, 200, 40_000


def rate_and_exactness(robots):
    rounds = STATES // robots
    with bench() as fleet:
        path = fleet.scenario(robots, in_degree=6, period=0, rounds=rounds, startup_timeout=120)
        run = fleet.run(path)
        rate = fleet.rate(rounds // 5, rounds, "/convergence")
        run.wait()
        return rate, "exact" if fleet.was_exact(path) else "NOT exact"


ratios = []
for _ in range(int(sys.argv[1]) if sys.argv[1:] else 5):
    (small, small_exactness), (large, large_exactness) = map(rate_and_exactness, (SMALL, LARGE))
    ratios.append(small / large)
    print(
        f"{SMALL} robots {small:.1f} rounds/s, {small_exactness}; "
        f"{LARGE} robots {large:.1f}, {large_exactness}: "
        f"a round takes {ratios[-1]:.2f} times as long",
        flush=True,
    )
print(f"median ratio {median(ratios):.2f}")
