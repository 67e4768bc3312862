"""What the network simulator costs: against lock-step, and with loss or another rule."""

import time
from statistics import median

import numpy as np

from oddic_ros.api import load_scenario, simulate

ROBOTS, ROUNDS, PAIRS = 20, 200, 9
HEALTHY = {"delay": 0.005, "jitter": 0.01}
LOSSY = {**HEALTHY, "loss": 0.1}
CASES = {
    "10% loss": {"network": LOSSY},
    "10% loss, best effort": {"network": LOSSY, "reliability": "best_effort"},
    "healthy, oddic_trust": {"network": HEALTHY, "algorithm": "oddic_trust"},
}


def fleet(**changes):
    topology = {"type": "random", "in_degree": 6}
    data = {"robots": ROBOTS, "rounds": ROUNDS, "topology": topology, "initial": "normal"}
    return load_scenario({**data, **changes})


def seconds(scenario):
    began = time.process_time()
    simulate(scenario)
    return time.process_time() - began


def compare(name, scenario, baseline_name, baseline):
    pairs = [(seconds(scenario), seconds(baseline)) for _ in range(PAIRS)]
    rate = ROBOTS * ROUNDS / median(taken for taken, _ in pairs)
    ratios = [taken / usual for taken, usual in pairs]
    print(
        f"{name}: {rate:,.0f} updates/s, {median(ratios):.2f} times as long as {baseline_name} "
        f"({min(ratios):.2f} to {max(ratios):.2f})",
        flush=True,
    )


healthy, lock_step = fleet(network=HEALTHY), fleet()
assert np.array_equal(simulate(healthy), simulate(lock_step)), "the states differ from lock-step's"
compare("healthy", healthy, "lock-step", lock_step)
for name, changes in CASES.items():
    compare(name, fleet(**changes), "healthy", healthy)
