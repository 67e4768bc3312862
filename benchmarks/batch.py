"""The batch simulator against a plain vectorised version, and its cost as the fleet grows."""

import time
import tracemalloc
from collections import deque

import numpy as np

from oddic_ros.api import load_scenario
from oddic_ros.simulation.lockstep import Lockstep

ROUNDS = 40


def last_values(batch):
    return deque(batch.blocks(), maxlen=1)[0].states[-1, :, 0]


def fleet(robots, in_degree, seed=0):
    topology = {"type": "random", "in_degree": in_degree}
    return load_scenario(
        {
            "seed": seed,
            "robots": robots,
            "topology": topology,
            "initial": "normal",
            "rounds": ROUNDS,
        }
    )


def plain(values, neighbours):
    for _ in range(ROUNDS):
        heard, own = values[neighbours], values[:, np.newaxis]
        middle = np.median(heard, axis=1, keepdims=True)
        deviations = np.abs(heard - middle)
        mad = np.median(deviations, axis=1, keepdims=True)
        keep = deviations <= np.minimum(np.abs(own - middle), 3 * 1.4826 * mad)
        values = values + 0.5 * ((heard - own) * keep).sum(axis=1) / np.maximum(keep.sum(axis=1), 1)
    return values


def best_seconds(prepare, work):
    seconds = []
    for _ in range(5):
        prepared, began = prepare(), time.process_time()
        result = work(prepared)
        seconds.append(time.process_time() - began)
    return min(seconds), result


def ours(fleets):
    return best_seconds(lambda: Lockstep(fleets), last_values)


for in_degree in (3, 6, 9, 15):
    fleets = [fleet(20, in_degree, seed) for seed in range(1000)]
    values = np.ravel([list(each.initial.values()) for each in fleets])
    neighbours = np.array(
        [
            [20 * run + each.robots.index(name) for name in heard]
            for run, each in enumerate(fleets)
            for heard in each.in_neighbours.values()
        ]
    )
    slow, expected = best_seconds(lambda: (values, neighbours), lambda given: plain(*given))  # noqa: B023
    fast, found = ours(fleets)
    # A tie at the edge of the filter can send a rare run another way.
    assert np.isclose(found, expected).mean() > 0.99
    rate = len(values) * ROUNDS / fast / 1e6
    print(f"in-degree {in_degree}: {rate:.1f} million updates/s, {slow / fast:.1f} times plain")

costs = []
for robots in (10_000, 100_000):
    fleets = [fleet(robots, 6)]
    seconds, _ = ours(fleets)
    tracemalloc.start()
    last_values(Lockstep(fleets))
    costs.append(np.array([seconds, tracemalloc.get_traced_memory()[1]]) / robots)
    tracemalloc.stop()
print(
    "100,000 robots against 10,000, for each link: time {:.2f}, memory {:.2f}".format(
        *costs[1] / costs[0]
    )
)
