"""Rounds a second of 200 robots under `oddic run` with `period: 0`, against the release's.

They are counted at the monitor, so a round is over only once every state has been recorded.
"""

import sys
from statistics import median

from harness import bench
from release import OURS, released

ROUNDS = 200


def rate_and_exactness(version):
    with bench() as fleet:
        path = fleet.scenario(200, in_degree=6, period=0, rounds=ROUNDS, startup_timeout=120)
        run = fleet.run(path, version)
        rate = fleet.rate(ROUNDS // 5, ROUNDS, "/convergence")
        run.wait()
        return rate, "exact" if fleet.was_exact(path) else "NOT exact"


ratios = []
with released() as release:
    for _ in range(int(sys.argv[1]) if sys.argv[1:] else 5):
        (before, theirs), (now, ours) = map(rate_and_exactness, (release, OURS))
        ratios.append(now / before)
        print(
            f"release {before:.1f} rounds/s, {theirs}; now {now:.1f}, {ours}: {ratios[-1]:.2f}",
            flush=True,
        )
print(f"median ratio {median(ratios):.2f}")
