"""Seeded fleets on flawed bodies, healthy or with one fault. Run this file for the figures."""

import math
import random
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from oddic_ros.api import load_scenario
from oddic_ros.motion.status import Halt
from oddic_ros.simulation import runs
from oddic_ros.simulation.driving import DrivenFleet

FLAWS = {"noise": 0.005, "yaw_noise": 0.02, "delay": 0.2, "slip": 0.15, "acceleration": 0.5}
SHAPES = ["circle", "line", "grid", {"type": "circle", "spacing": 0.45}]
FAULTS = ["frozen", "origin", "silent", "reset", "offset", "heading", "twin"]


class Driven:
    """A run of the drivers' pilots, by true pose."""

    def __init__(self, name="formation", **overrides):
        scenario = load_scenario(name, {k.replace("__", "."): v for k, v in overrides.items()})
        fleet, points = DrivenFleet(scenario, scenario.motion), []
        self.halts = {name: [] for name in scenario.robots}
        for block in runs.stream(scenario):
            for time, poses in fleet.follow(block):
                points.append([pose.point for pose in poses])
                for robot, status in fleet.take_statuses():
                    self.halts[robot].append((time, status.halt, status.reason))
        self.points = np.array(points)
        gaps = np.abs(self.points[:, :, np.newaxis] - self.points[:, np.newaxis])
        self.closest = (gaps + 99 * np.eye(len(scenario.robots))).min()
        slots = block.states[-1] @ [1, 1j] + list(scenario.motion.offsets.values())
        compliant = [name in scenario.compliant for name in scenario.robots]
        self.error = np.abs(self.points[-1] - slots)[compliant].max()
        self.steps = np.abs(np.diff(self.points, axis=0))
        self.top_speed = self.steps.max() / 0.05

    def travelled(self, robot, since, until=1e6):
        return self.steps[round(since / 0.05) : round(until / 0.05), robot].sum()

    def halts_after(self, since):
        return {halt for each in self.halts.values() for time, halt, _ in each if time > since}


def healthy(seed, rounds=300):
    run = Driven(
        seed=seed,
        rounds=rounds,
        motion__offsets=SHAPES[seed % 4],
        motion__odometry=["auto", "shared"][seed // 4 % 2],
        motion__simulated=FLAWS,
    )
    assert run.halts_after(2.5) == {None}, f"a false stop with seed {seed}"
    assert run.closest >= 0.22, f"{run.closest} m apart with seed {seed}"
    if run.error >= 0.05:
        assert rounds < 2400, f"{run.error} m from a slot with seed {seed}"
        return healthy(seed, 2 * rounds)
    return run.closest


def faulty(seed):
    """r1 has over 2 m to go. The fault is there from the start, or comes while it drives."""
    draw, kind = random.Random(seed), FAULTS[seed % len(FAULTS)]
    from_the_start = kind != "reset" and draw.random() < 0.25
    fault = {
        "robot": "r1",
        "type": kind,
        "at": 0 if from_the_start else draw.randint(100, 160) / 20,
    }
    if kind == "offset":
        bearing, metres = draw.uniform(0, math.tau), 30 if from_the_start else draw.uniform(0.6, 30)
        fault["by"] = [metres * math.cos(bearing), metres * math.sin(bearing)]
    if kind == "heading":
        fault["by"] = draw.choice([-1, 1]) * draw.choice([90, 180, draw.uniform(45, 180)]) / 57.296
    run = Driven(
        seed=seed,
        robots=4,
        disruptors=0,
        rounds=round(10 * fault["at"]) + 100,
        motion__poses={"type": "circle", "radius": 3},
        motion__odometry=draw.choice(["auto", "shared"]),
        motion__simulated={**draw.choice([FLAWS, {}]), "faults": [fault]},
    )
    metres, (_, halt, _) = run.travelled(0, fault["at"]), run.halts["r1"][-1]
    assert metres <= 0.5, f"{metres} m after {fault} with seed {seed}"
    assert halt in (Halt.WRONG_POSE, Halt.NO_POSE), f"{halt} after {fault} with seed {seed}"
    return metres


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    with ProcessPoolExecutor() as pool:
        travels = list(pool.map(faulty, seeds, chunksize=10))
        for place, name in enumerate(FAULTS):
            print(f"{name}: at most {max(travels[place :: len(FAULTS)]):.3f} m after the fault")
        closest = min(pool.map(healthy, seeds, chunksize=10))
    print(f"{len(seeds)} healthy runs: no false stop, and never closer than {closest:.3f} m")
