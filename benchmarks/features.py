"""What each feature costs in lock-step: against a fixed graph, and as the fleet grows."""

import json
import random
import subprocess
import sys
from statistics import median

ROBOTS, ROUNDS, TRIES = 300, 300, 11
GRAPH = {"type": "random", "in_degree": 8}
CONVOY = {"robots": ["r1", "r2", "r3"], "waypoints": [[0, 0], [9, 0]], "lag": 12, "max_faults": 1}
FEATURES = ["a fixed graph", "drops", "a schedule", "a short window", "forgetting"]
FEATURES += ["tracking", "a convoy"]
TIMED = """
import json, sys, time
from oddic_ros.api import load_scenario, simulate
scenario, seconds = load_scenario(json.load(sys.stdin)), []
while sum(seconds) < 0.5:
    began = time.process_time()
    simulate(scenario)
    seconds.append(time.process_time() - began)
print(min(seconds))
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


def timed(feature, robots=ROBOTS):
    """The least seconds for a run."""
    text = json.dumps(fleet(feature, robots)).encode()
    return float(subprocess.check_output([sys.executable, "-c", TIMED], input=text))


def ratios(feature):
    seconds, fixed, larger = timed(feature), timed("a fixed graph"), timed(feature, 10 * ROBOTS)
    return ROBOTS * ROUNDS / seconds, seconds / fixed, larger / seconds


for feature in sys.argv[1:] or FEATURES:
    rate, cost, growth = map(median, zip(*(ratios(feature) for _ in range(TRIES)), strict=True))
    print(
        f"{feature}: {rate:,.0f} updates/s; {cost:.1f} times a fixed graph's time; "
        f"ten times the robots take {growth:.1f} times as long",
        flush=True,
    )
