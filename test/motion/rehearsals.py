"""Seeded fleets on flawed bodies, healthy or with one fault. Run this file for the figures."""

import math
import random
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from oddic_ros.api import load_scenario
from oddic_ros.motion.status import Halt
from oddic_ros.simulation.stream import stream
from oddic_ros.simulation.wheels import Wheels

FLAWS = {"noise": 0.005, "yaw_noise": 0.02, "delay": 0.2, "slip": 0.15, "acceleration": 0.5}
SHAPES = ["circle", "line", "grid", {"type": "circle", "spacing": 0.45}]
FAULTS = ["frozen", "origin", "silent", "reset", "offset", "heading", "twin"]
SECONDS_AT_REST = 10


def control_steps(fleet, blocks, period):
    """One at a time, so that the bodies can be looked at in between."""
    ticks = 0
    for block in blocks:
        for number, values in zip(block.rounds.tolist(), block.states.tolist(), strict=True):
            while ticks * 0.05 <= number * period + 1e-9:
                fleet.drive_until(ticks * 0.05)
                yield from fleet.take_steps()
                ticks += 1
            fleet.drive_until(number * period)
            for robot, value in enumerate(values):
                fleet.aim(robot, value)


class Driven:
    """A run of the drivers' pilots, by true pose."""

    def __init__(self, name="formation", *, rest_after=math.inf, **overrides):
        """From `rest_after` seconds on, the run ends once all robots have long been at rest."""
        scenario = load_scenario(name, {k.replace("__", "."): v for k, v in overrides.items()})
        fleet, points, moved_at = Wheels(scenario, scenario.motion), [], 0.0
        self.commands = []
        self.halts = {name: [] for name in scenario.robots}
        states = list(stream(scenario))
        for time, poses, statuses in control_steps(fleet, states, scenario.timing.period):
            points.append([pose.point for pose in poses])
            self.commands += [body.received for body in fleet.bodies]
            for robot, status in statuses.items():
                self.halts[robot].append((time, status.halt, status.reason))
            moved_at = time if any(any(body.velocity) for body in fleet.bodies) else moved_at
            if time > max(moved_at, rest_after) + SECONDS_AT_REST:
                break
        self.moved_at, self.is_at_rest = moved_at, time > moved_at + SECONDS_AT_REST
        self.points = np.array(points)
        gaps = np.abs(self.points[:, :, np.newaxis] - self.points[:, np.newaxis])
        self.closest = (gaps + 99 * np.eye(len(scenario.robots))).min()
        slots = states[-1].states[-1] @ [1, 1j] + list(scenario.motion.offsets.values())
        compliant = [name in scenario.compliant for name in scenario.robots]
        self.error = np.abs(self.points[-1] - slots)[compliant].max()
        self.steps = np.abs(np.diff(self.points, axis=0))
        self.top_speed = self.steps.max() / 0.05

    def travelled(self, robot, since, until=1e6):
        return self.steps[round(since / 0.05) : round(until / 0.05), robot].sum()

    def halts_after(self, since):
        return {halt for each in self.halts.values() for time, halt, _ in each if time > since}

    def status_at(self, robot, moment):
        """The halt and its reason."""
        return next(status for time, *status in self.halts[robot] if time >= moment)


def base_for(draw):
    """Overrides for one of the bases that labs have, with each flaw on about half of them."""

    def sometimes(*values):
        return draw.choice(values) if draw.random() < 0.5 else None

    late = sometimes(0.2, 0.6, 0.6, 1.0, 1.5) or 0.0
    share = draw.choice([0, 0.5, 1])
    source = draw.choice([None, None, "tracker", "amcl"])
    flaws = {
        "delay": share * late,
        "command_delay": (1 - share) * late,
        "acceleration": sometimes(0.1, 0.1, 0.5),
        "dead_band": sometimes([0.05, 0.35]),
        "wheel_limit": sometimes(0.21),
        "slip": sometimes(0.15),
        "noise": 0.04 if source == "amcl" else sometimes(0.005),
        "yaw_noise": sometimes(0.02),
        "source": source,
    }
    odometry = "shared" if source else draw.choice(["auto", "shared", "first_pose"])
    if odometry == "first_pose":
        flaws |= {
            "odometry_start": [0.45, 0, draw.uniform(-3, 3)],
            "noise": None,
            "yaw_noise": None,
        }
    return {
        "motion__simulated": {key: value for key, value in flaws.items() if value},
        "motion__odometry": odometry,
        "motion__latency": late if late > 0.6 else None,
    }


def interferences(draw, is_amcl):
    """What befalls a healthy fleet. The joystick comes early, as nobody steers it round others."""
    first, second, third = draw.sample(["r1", "r2", "r3", "r4", "r5"], 3)
    held_at, taken_at, bearing = draw.uniform(1, 15), draw.uniform(2, 4), draw.uniform(0, math.tau)
    seconds = draw.uniform(1, 4)
    stick = [draw.uniform(-0.3, 0.3) / max(seconds, 2), draw.uniform(-1, 1)]
    wrong = [0.2 * math.cos(bearing), 0.2 * math.sin(bearing)]
    faults = [
        {"robot": first, "type": "held", "at": held_at, "until": held_at + draw.choice([1, 3, 10])},
        {
            "robot": second,
            "type": "joystick",
            "at": taken_at,
            "until": taken_at + seconds,
            "by": stick,
        },
        {"robot": third, "type": "offset", "until": draw.uniform(3, 6), "by": wrong},
    ]
    return [each for each in faults[: 2 + is_amcl] if draw.random() < 0.5]


def healthy(seed):
    """How close two came, the error from the slots, the seconds until rest, and two flags."""
    draw = random.Random(seed)
    base = base_for(draw)
    flaws = base["motion__simulated"]
    is_amcl = flaws.get("source") == "amcl"
    flaws["faults"] = faults = interferences(draw, is_amcl)
    run = Driven(seed=seed, rounds=4000, rest_after=25, motion__offsets=SHAPES[seed % 4], **base)
    case = f"with seed {seed}: {base}"
    assert run.closest >= 0.22, f"{run.closest} m apart {case}"
    assert run.is_at_rest, f"never at rest {case}"
    assert {halts[-1][1] for halts in run.halts.values()} == {None}, f"halted for good {case}"
    # AMCL's error stays in the pose when the robot stops.
    assert run.error < 0.05 + 0.12 * is_amcl, f"{run.error} m from a slot {case}"
    # A dead band may swallow so many commands that the robot tests its pose.
    has_paused = not faults and run.halts_after(4) != {None}
    assert "dead_band" in flaws or not has_paused, f"a false stop {case}"
    return run.closest, run.error, run.moved_at, is_amcl, has_paused


def faulty(seed):
    """r1 has over 2 m to go. The fault is there from the start, or comes while it drives."""
    draw, kind = random.Random(seed), FAULTS[seed % len(FAULTS)]
    base = base_for(draw)
    is_anchored = base["motion__odometry"] == "first_pose"
    # Nothing can show that the very pose which is declared to be the start pose is wrong.
    from_the_start = kind != "reset" and not is_anchored and draw.random() < 0.25
    fault = {
        "robot": "r1",
        "type": kind,
        "at": 0 if from_the_start else draw.randint(100, 200) / 20,
    }
    if kind == "offset":
        bearing, metres = draw.uniform(0, math.tau), 30 if from_the_start else draw.uniform(0.6, 30)
        fault["by"] = [metres * math.cos(bearing), metres * math.sin(bearing)]
    if kind == "heading":
        fault["by"] = draw.choice([-1, 1]) * draw.choice([90, 180, draw.uniform(45, 180)]) / 57.296
    base["motion__simulated"]["faults"] = [fault]
    run = Driven(
        seed=seed,
        robots=4,
        disruptors=0,
        rounds=round(10 * fault["at"]) + 400,
        motion__poses={"type": "circle", "radius": 3},
        **base,
    )
    metres, (_, halt, _) = run.travelled(0, fault["at"]), run.halts["r1"][-1]
    assert metres <= 0.5, f"{metres} m with seed {seed}: {base}"
    assert halt in (Halt.WRONG_POSE, Halt.NO_POSE, Halt.HELD), f"{halt} with seed {seed}: {base}"
    return metres


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    with ProcessPoolExecutor() as pool:
        travels = list(pool.map(faulty, seeds, chunksize=10))
        for place, name in enumerate(FAULTS):
            print(f"{name}: at most {max(travels[place :: len(FAULTS)]):.3f} m after the fault")
        found = np.array(list(pool.map(healthy, seeds, chunksize=10)))
    closest, errors, seconds, is_amcl, has_paused = found.T
    print(f"{len(seeds)} healthy runs: never closer than {closest.min():.3f} m")
    print(f"at rest after a median of {np.median(seconds):.0f} s, and at most {seconds.max():.0f}")
    print(f"{has_paused.sum():.0f} paused for a test although nothing held them")
    for name, among in (("AMCL", is_amcl == 1), ("any other source", is_amcl == 0)):
        print(f"at most {errors[among].max():.3f} m from a slot under {name}")
