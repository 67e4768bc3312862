"""Robot updates a second in the network simulator, against the release's on the same scenario."""

import json
import subprocess
import sys
from statistics import median

from release import OURS, released

ROBOTS, ROUNDS, PAIRS = 20, 200, 9
HEALTHY = {"delay": 0.005, "jitter": 0.01}
LOSSY = {**HEALTHY, "loss": 0.1}
CASES = {
    "healthy": {"network": HEALTHY},
    "10% loss": {"network": LOSSY},
    "10% loss, best effort": {"network": LOSSY, "reliability": "best_effort"},
    "healthy, oddic_trust": {"network": HEALTHY, "algorithm": "oddic_trust"},
}
TIMED = """
import json, sys, time, zlib
from oddic_ros.api import load_scenario, simulate
scenario = load_scenario(json.loads(sys.argv[1]))
began = time.process_time()
states = simulate(scenario)
print(time.process_time() - began, zlib.crc32(states.tobytes()))
"""


def rate_and_checksum(version, changes):
    topology = {"type": "random", "in_degree": 6}
    data = {"robots": ROBOTS, "rounds": ROUNDS, "topology": topology, "initial": "normal"}
    command = [sys.executable, "-c", TIMED, json.dumps({**data, **changes})]
    seconds, checksum = subprocess.check_output(command, cwd=version).split()
    return ROBOTS * ROUNDS / float(seconds), checksum


with released() as release:
    for name, changes in CASES.items():
        rates, ratios = [], []
        for _ in range(PAIRS):
            (before, expected), (now, found) = (
                rate_and_checksum(version, changes) for version in (release, OURS)
            )
            # After a loss, a late neighbour is now waited for otherwise.
            assert found == expected or "loss" in name, "the states differ from the release's"
            rates.append(now)
            ratios.append(now / before)
        print(
            f"{name}: {median(rates):,.0f} updates/s, {median(ratios):.2f} times the release's "
            f"({min(ratios):.2f} to {max(ratios):.2f})",
            flush=True,
        )
