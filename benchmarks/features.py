"""What each feature costs in lock-step: against a fixed graph, the latest release, and size."""

import json
import random
import subprocess
import sys
from statistics import median

from release import LATEST, OURS, released

ROBOTS, ROUNDS, TRIES = 300, 300, 11
GRAPH = {"type": "random", "in_degree": 8}
CONVOY = {"robots": ["r1", "r2", "r3"], "waypoints": [[0, 0], [9, 0]], "lag": 12, "max_faults": 1}
FEATURES = ["a fixed graph", "drops", "a schedule", "a short window", "forgetting"]
FEATURES += ["tracking", "a convoy"]
TIMED = """
import json, sys, time, zlib, numpy
from oddic_ros.api import load_scenario, simulate
scenario, seconds = load_scenario(json.load(sys.stdin)), []
while sum(seconds) < 0.5:
    began = time.process_time()
    states = simulate(scenario)
    seconds.append(time.process_time() - began)
print(min(seconds), zlib.crc32(numpy.nan_to_num(states).tobytes()))
"""


def led(robots):
    """Each robot hears the leaders or three nearer to them, and five others."""
    draw = random.Random(0)
    heard = {n: {*range(max(n // 3 - 3, 0), max(n // 3, 3))} - {n} for n in range(robots)}
    for robot, others in heard.items():
        while len(others) < 8:
            others |= {draw.randrange(robots)} - {robot}
    return {
        "in_neighbours": {f"r{n + 1}": [f"r{m + 1}" for m in each] for n, each in heard.items()}
    }


def fleet(feature, robots):
    data = {"robots": robots, "rounds": ROUNDS, "topology": GRAPH, "initial": "normal"}
    dead = {f"r{n}": {"type": "crash", "start": n % 200 + 1} for n in range(10, robots, 30)}
    changes = {
        "a fixed graph": {},
        "drops": {"topology": {**GRAPH, "drop": 0.2}},
        "a schedule": {"topology": {"schedule": [{**GRAPH, "in_degree": 3}] * 3}},
        "a short window": {"topology": {"schedule": [GRAPH] * 3, "window": 1}},
        "forgetting": {"forget_after": 2, "disruptors": dead},
        "tracking": {"tracking": {"lag": 12, "signal": "sine", "noise": 0.1}},
        "a convoy": {"initial": None, "leaders": CONVOY, "topology": led(robots)},
    }
    return {**data, **changes[feature]}


def timed(feature, robots=ROBOTS, version=OURS):
    """The least seconds for a run, and a checksum of its states."""
    text = json.dumps(fleet(feature, robots)).encode()
    output = subprocess.check_output([sys.executable, "-c", TIMED], cwd=version, input=text)
    return float(output.split()[0]), output.split()[1]


def ratios(feature, release):
    (now, found), (before, expected) = timed(feature), timed(feature, version=release)
    assert found == expected, "the states differ from the release's"
    fixed, larger = timed("a fixed graph")[0], timed(feature, 10 * ROBOTS)[0]
    return ROBOTS * ROUNDS / now, now / fixed, before / now, larger / now


with released(LATEST) as release:
    for feature in sys.argv[1:] or FEATURES:
        rate, cost, gain, growth = map(
            median, zip(*(ratios(feature, release) for _ in range(TRIES)), strict=True)
        )
        print(
            f"{feature}: {rate:,.0f} updates/s; {cost:.1f} times a fixed graph's time; {gain:.2f} "
            f"times the release's speed; ten times the robots take {growth:.1f} times as long",
            flush=True,
        )
