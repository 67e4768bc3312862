"""Seeded scenarios that mix every feature of lock-step."""

import random

RULES = ["oddic", "oddic", "median", "msr", "mean", "oddic_trust", "centerpoint"]
LIARS = ["constant", "sine", "noise", "linear", "maximum", "inside", "split", "deviation", "creep"]


def mixed(seed):
    draw = random.Random(seed)
    robots, kind = draw.randint(6, 11), draw.choice(["agree", "track", "lead", "drive"])
    data = {
        "seed": seed,
        "robots": robots,
        "rounds": draw.randint(25, 60),
        "algorithm": {"name": draw.choice(RULES), "max_faults": 1},
    }
    data |= {"agree": _values, "track": _sensors, "lead": _leaders, "drive": _wheels}[kind](draw)
    if data.get("leaders", {}).get("turn") and data["algorithm"]["name"] == "centerpoint":
        data["algorithm"]["name"] = "oddic"
    data["topology"] = _topology(draw, robots, has_poses="motion" in data)
    names = draw.sample([f"r{n}" for n in range(1, robots + 1)], draw.randint(0, 3))
    data["disruptors"] = {name: _liar(draw) for name in names}
    if draw.random() < 0.4:
        data["forget_after"] = draw.choice([0.1, 0.3, 1.2])
    return data


def _values(draw):
    dimension = draw.choice([1, 1, 2])
    initial = {"type": "normal", "mean": 2.5, "dimension": dimension, "std": draw.choice([0.5, 2])}
    return {"initial": initial, **({"angles": [0]} if draw.random() < 0.35 else {})}


def _sensors(draw):
    sensors = {
        f"r{n}": {"fault": draw.choice(["silent", "frozen"]), "start": draw.randint(0, 15)}
        for n in draw.sample(range(1, 7), draw.randint(0, 3))
    }
    signal = {"signal": "sine", "noise": 0.1, "bias_spread": 0.5, "sensors": sensors}
    tracking = {"lag": draw.randint(1, 6), **(signal if draw.random() < 0.8 else {})}
    return {**_values(draw), "tracking": tracking}


def _leaders(draw):
    goal = {"at": draw.choice([0.3, 1.0]), "goal": [-1, 1], "robots": ["r1", "r2"]}
    leaders = {
        "robots": ["r1", "r2", "r3"],
        "waypoints": [[0, 0], [0.15, 0], [0.15, 2]],
        "lag": draw.randint(3, 6),
        "wait": 0.5,
        "max_faults": 1,
        "orders": [goal] * draw.randint(0, 1),
    }
    if draw.random() < 0.5:
        return {"leaders": leaders}
    wheels = _wheels(draw)
    if draw.random() < 0.4:
        stop = {"robot": "r4", "type": "stop", "at": 0.5, "until": 2.5}
        wheels["motion"]["simulated"] = {"faults": [stop]}
    return {"leaders": {**leaders, "speed": 0.05, "turn": draw.random() < 0.5}, **wheels}


def _wheels(draw):
    poses = {"type": "circle", "radius": draw.choice([1.2, 1.6])}
    return {"motion": {"poses": poses, "offsets": {"type": "grid", "spacing": 0.7}}}


def _topology(draw, robots, has_poses):
    def graph():
        return {"type": "random", "in_degree": draw.randint(2, robots - 1)}

    options = [graph(), graph(), {"type": "complete"}]
    options += [{"schedule": [graph(), graph(), graph()], "every": draw.randint(1, 4)}] * 2
    options += [{"type": "radio", "range": draw.uniform(1.8, 2.6), "follow": True}] * 2 * has_poses
    topology = dict(draw.choice(options))
    if draw.random() < 0.35:
        topology["drop"] = draw.choice([0.1, 0.5])
    if draw.random() < 0.4:
        topology["window"] = draw.randint(1, 4)
    return topology


def _liar(draw):
    start = draw.randint(2, 12)
    spells = [{}, {"start": start}, {"start": start, "stop": start + 15}]
    timing = draw.choice([*spells, {"on_for": draw.randint(1, 6), "off_for": 3}])
    return {"type": "crash" if draw.random() < 0.4 else draw.choice(LIARS), **timing}
