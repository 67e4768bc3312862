"""Seeded rooms for a convoy to cross, with or without a liar. Run this file for the figures."""

import cmath
import math
import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from rehearsals import base_for

from oddic_ros.api import load_scenario
from oddic_ros.simulation.lockstep import Lockstep
from oddic_ros.simulation.wheels import Wheels

LIES = ["hide", "herd", "block"]
SLOTS = {"r1": 0.2 + 0.4j, "r2": -0.3, "r3": 0.2 - 0.4j}
LIAR = "r3"
END = 2.7
MOST_SECONDS = 300
# A run ends early once every robot has stood still for this long, arrived or blocked.
SECONDS_AT_REST = 1
SECONDS_TO_GIVE_UP = 100


class Crossed(NamedTuple):
    # The least metres from a compliant robot's body to a standing obstacle, and between centres.
    clearance: float
    closest: float
    has_arrived: bool
    # Those that neither arrived nor said that they were blocked.
    silent: list
    named: set
    seconds: float


def obstacle(draw):
    centre = complex(draw.uniform(0.95, 1.75), draw.uniform(-1.4, 1.4))
    if draw.random() < 0.5:
        return {"circle": [centre.real, centre.imag, draw.choice([0.03, 0.05, 0.1, 0.25])]}
    half = complex(draw.uniform(0.1, 0.4), draw.uniform(0.1, 0.25))
    turn = cmath.rect(1, draw.uniform(0, math.pi))
    corners = [centre + turn * x for x in (half, -half.conjugate(), -half, half.conjugate())]
    return {"polygon": [[each.real, each.imag] for each in corners]}


def lidar_for(draw):
    """Its flaws, and its pose on the robot."""
    flaws = {
        "rate": draw.choice([5, 5, 5, 10]),
        "delay": draw.choice([0, 0.1, 0.3]),
        "noise": draw.choice([0, 0.005, 0.015]),
        "dropout": draw.choice([0, 0.02, 0.1]),
        "no_return": draw.choice(["zero", "inf", "nan"]),
    }
    kind = draw.choice(["plain", "posts", "backwards", "narrow"])
    if kind == "posts":
        flaws |= {
            "range_min": 0.05,
            "posts": [[x, y] for x in (-0.06, 0.06) for y in (-0.06, 0.06)],
        }
    if kind == "narrow":
        flaws |= {"view": math.radians(240), "beams": 241}
    mounts = {"backwards": [-0.03, 0.02, math.pi], "narrow": [0.04, 0, 0]}
    return flaws, mounts.get(kind, [-0.032, 0, 0])


def liar_for(draw, lie):
    """Half of them also lie about their value, and so park in the midst of the room."""
    pose = {"type": lie, "start": draw.choice([1, draw.randint(30, 200)])}
    if lie == "hide":
        by = cmath.rect(draw.choice([0.7, 1.5, 30]), draw.uniform(0, math.tau))
        pose["by"] = [by.real, by.imag]
    elif lie == "block" and draw.random() < 0.3:
        pose["everywhere"] = True
    else:
        pose["robot"] = draw.choice(["r1", "r2"])
    value = [draw.uniform(0.5, 1.8), draw.uniform(-0.7, 1.3)]
    return draw.choice([pose, {"type": "constant", "value": value, "pose": pose}])


def room(seed, lie=None):
    draw = random.Random(seed)
    base = {key.removeprefix("motion__"): value for key, value in base_for(draw).items()}
    obstacles = [obstacle(draw) for _ in range(draw.randint(2, 5))]
    if draw.random() < 0.5:
        obstacles += [
            {"polygon": [[-1, y], [5, y], [5, 1.1 * y], [-1, 1.1 * y]]} for y in (-1.8, 1.8)
        ]
    known = [each for each in obstacles if draw.random() < 0.25]
    unknown = [each for each in obstacles if each not in known]
    if draw.random() < 0.25:
        x, y = draw.uniform(1, 1.8), draw.choice([-3, 3])
        unknown.append({"circle": [x, y, 0.2], "to": [x, -y], "at": draw.uniform(3, 20)})
    flaws, mount = lidar_for(draw)
    base["simulated"] |= {"obstacles": unknown, "lidar": flaws}
    starts = {
        name: [
            slot.real + draw.uniform(-0.1, 0.1),
            slot.imag + draw.uniform(-0.1, 0.1),
            draw.uniform(-3, 3),
        ]
        for name, slot in SLOTS.items()
    }
    # The slots either travel across the room, or are on its far side from the start.
    waypoints = draw.choice([[[0, 0], [END, 0]], [[END, 0]]])
    return {
        "seed": seed,
        "robots": len(SLOTS),
        "period": 0.2,
        "rounds": 5 * MOST_SECONDS,
        "topology": "complete",
        "algorithm": "median",
        "leaders": {
            "robots": list(SLOTS),
            "max_faults": 1,
            "waypoints": waypoints,
            "speed": 0.14,
            "wait": 3,
        },
        "motion": {
            **base,
            "arena": [-1, -1.8, 3.7, 1.8],
            "poses": starts,
            "offsets": {name: [slot.real, slot.imag] for name, slot in SLOTS.items()},
            "scan": "scan",
            "scan_pose": mount,
            "obstacles": known,
        },
        **({"disruptors": {LIAR: liar_for(draw, lie)}} if lie else {}),
    }


def drive(scenario):
    """The true points at each step, each robot's last status, and all who were ever named."""
    count, points, statuses, named = len(scenario.compliant), [], {}, set()
    slots = END + np.array(list(SLOTS.values()))[:count]
    # AMCL's error stays in the pose when the robot stops.
    leeway = 0.17 if scenario.motion.rehearsal.source == "amcl" else 0.05
    wheels = Wheels(scenario, scenario.motion)
    wheels.seconds_a_block = SECONDS_AT_REST
    for block in Lockstep([scenario], wheels).blocks():
        for _, poses, said in block.driving:
            points.append([pose.point for pose in poses])
            statuses |= said
            named.update(*(said[name].disbelieved for name in scenario.compliant if said))
        last = np.array(points[-20 * SECONDS_AT_REST :])[:, :count]
        errors = dict(zip(scenario.compliant, np.abs(last[-1] - slots), strict=True))
        astray = [name for name, error in errors.items() if error > leeway]
        are_blocked = all("blocked" in statuses[name].reason for name in astray)
        is_over = not astray or (are_blocked and len(points) > 20 * SECONDS_TO_GIVE_UP)
        if is_over and np.abs(last - last[-1]).max() < 0.02:
            break
    return np.array(points), {name: statuses[name] for name in astray}, named


def cross(seed, lie=None):
    scenario = load_scenario(room(seed, lie))
    points, astray, named = drive(scenario)
    count, motion = len(scenario.compliant), scenario.motion
    standing = [each for each in motion.every_obstacle if not each.moves]
    nearest = min(each.distances(points[:, :count].ravel()).min() for each in standing)
    gaps = np.abs(points[:, :count, np.newaxis] - points[:, np.newaxis]) + 9 * np.eye(
        count, len(SLOTS)
    )
    silent = [name for name, status in astray.items() if "blocked" not in status.reason]
    clearance = nearest - motion.driving.body_radius
    return Crossed(clearance, gaps.min(), not astray, silent, named, len(points) / 20)


def faults_of(run, lie=None):
    found = {
        "touched an obstacle": run.clearance <= 0,
        "touched a robot": run.closest < 0.22,
        "neither arrived nor said that it was blocked": run.silent,
        "named an honest robot": run.named - ({LIAR} if lie else set()),
    }
    return [fault for fault, has_happened in found.items() if has_happened]


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    for lie in [None if each == "none" else each for each in sys.argv[2:] or ["none", *LIES]]:
        with ProcessPoolExecutor() as pool:
            runs = list(pool.map(partial(cross, lie=lie), seeds, chunksize=5))
        print(f"{lie or 'no liar'}: {sum(run.has_arrived for run in runs)} of {len(runs)} arrived")
        print(f"  after a median of {np.median([run.seconds for run in runs]):.0f} s")
        print(f"  never nearer than {min(run.clearance for run in runs):.3f} m to an obstacle")
        print(f"  no two centres within {min(run.closest for run in runs):.3f} m")
        print(f"  named: {dict(Counter(name for run in runs for name in run.named))}")
        print(f"  blocked: {[seed for seed in seeds if not runs[seed].has_arrived]}")
        for seed in seeds:
            for fault in faults_of(runs[seed], lie):
                print(f"  FAULT with seed {seed}: {fault}")
        sys.stdout.flush()
