"""Seeded runs that mix every feature with loss and restarts, as a recorder would store them."""

import random

from oddic_ros.analysis.bags.harvest import Harvest
from oddic_ros.api import load_scenario
from oddic_ros.protocol.wire import plain_message
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.simulation.network_run import NetworkRun
from oddic_ros.simulation.stream import wheels_act_back
from oddic_ros.simulation.wheels import Wheels
from support.bags import ARRAY, POSE, STRING, pose_bytes, string_bytes, write_bag
from support.mixed_scenarios import mixed


def troubled(seed):
    data, draw = mixed(seed), random.Random(f"network {seed}")
    names, seconds = [f"r{n + 1}" for n in range(data["robots"])], data["rounds"] / 10
    network = {"loss": draw.choice([0, 0.05, 0.2, 0.4]), "jitter": draw.choice([0, 0.05, 0.2])}
    network |= {"start_spread": draw.choice([0, 1]), "crashes": [], "partitions": []}
    for name in draw.sample(names, draw.randint(0, 2)):
        at = draw.uniform(0.2, seconds)
        network["crashes"].append({"robot": name, "at": at, "restart": at + draw.uniform(0.1, 3)})
    if draw.random() < 0.3:
        start = draw.uniform(0.2, seconds)
        end = draw.choice([start + 1, start + 3, None])
        network["partitions"] = [{"robots": draw.sample(names, 2), "start": start, "end": end}]
    timing = {"deadline": draw.choice([0.2, 1]), "startup_timeout": 3}
    reliability = draw.choice(["reliable", "best_effort"])
    return load_scenario({**data, **timing, "reliability": reliability, "network": network})


def recorded_messages(scenario):
    """The (seconds, topic, type, bytes) of every message, and of poses where they matter."""
    found = [(0.0, "/scenario", STRING, string_bytes(expanded_text(scenario)))]
    wheels = Wheels(scenario, scenario.motion) if wheels_act_back(scenario) else None
    run, topic = NetworkRun(scenario, wheels), scenario.message_format.topic
    receive = run._collator.receive

    def overhear(robot, data, now):
        found.append((now, f"/{scenario.robots[robot]}/{topic}", ARRAY, plain_message(data)))
        return receive(robot, data, now)

    run._collator.receive = overhear
    for time, poses, _ in [step for block in run.blocks() for step in block.driving][::2]:
        for name, pose in zip(scenario.robots, poses, strict=True):
            found.append((time, f"/{name}/odom", POSE, pose_bytes(POSE, time, pose, "world")))
    return sorted(found, key=lambda each: each[0])


def bag_of(scenario, *, carried=True):
    return write_bag("bag", [each[1:] for each in recorded_messages(scenario)[not carried :]])


def harvested(messages):
    found = Harvest()
    for time, topic, kind, raw in messages:
        found.choose(topic, kind)(round(time * 1e9), raw)
    return found
