"""The `disruptors` section: who lies, and how."""

from collections.abc import Collection, Mapping
from itertools import cycle, islice
from typing import Any

import numpy as np

from oddic_ros import draws
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.consensus.stages import Stages
from oddic_ros.graphs.graph import Graph
from oddic_ros.motion.pose_lies import PoseLie
from oddic_ros.scenario import paper, tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.angles import side_by_side
from oddic_ros.scenario.sections.disruptor_forms import (
    refuse_unknown_robots,
    require_a_compliant_robot,
)
from oddic_ros.scenario.sections.pose_lies import read_pose_lie, split_off_pose
from oddic_ros.scenario.sections.robots import by_robot
from oddic_ros.settings import Vector

_CREEP_IN_SCALES = 1e-3


def read_disruptors(
    entry: Entry,
    initial: Mapping[str, Vector],
    graph: Graph,
    seed: int,
    angles: Angles,
    *,
    has_bodies: bool,
) -> tuple[dict[str, Disruption], dict[str, PoseLie]]:
    robots = list(initial)
    if isinstance(entry.content, dict):
        placed = by_robot(entry, robots, every=False)
        require_a_compliant_robot(entry, len(placed), len(robots))
    else:
        placed = _place_at_random(entry, robots, seed)
    compliant = side_by_side({name: initial[name] for name in robots if name not in placed}, angles)
    shared = _shared_defaults(side_by_side(initial, angles), compliant)
    sides = _sides(placed, compliant, graph)
    found, pose_lies = {}, {}
    for name, item in placed.items():
        own = {"seed": draws.derived_seed(seed, f"disruptor {name}"), "value": initial[name]}
        defaults = {**shared, **own, "side": sides[name]}
        kind, of_value, of_pose = split_off_pose(item.spelt_out("type"))
        found[name] = _read_one(kind, of_value, defaults, compliant, len(initial[name]))
        if of_pose and not has_bodies:
            of_pose.fail("these robots have no poses to lie about; add a motion section")
        if of_pose:
            pose_lies[name] = read_pose_lie(of_pose, robots, list(compliant))
    return found, pose_lies


def check_stages(entry: Entry, disruptors: Mapping[str, Disruption], stages: Stages | None) -> None:
    for name, liar in disruptors.items():
        if isinstance(liar, Replay) and liar.stages not in (None, stages and stages.lag + 1):
            entry.fail(
                f"{name} replays a fleet with a lag of {(liar.stages or 1) - 1}; use that lag"
            )


def _read_one(
    kind: type[Disruption],
    entry: Entry,
    defaults: Mapping[str, Any],
    compliant: Collection[str],
    dimension: int,
) -> Disruption:
    wanted = {key: defaults[key] for key in kind.from_the_fleet}
    disruption = entry.settings(kind, beside=["type"], defaults=wanted, dimension=dimension)
    with entry.blamed():
        disruption.check_against(compliant)
    return disruption


def _shared_defaults(
    initial: Mapping[str, Vector], compliant: Mapping[str, Vector]
) -> dict[str, Any]:
    values = np.array(list(initial.values()))
    low, high = values.min(axis=0), values.max(axis=0)
    scale = np.where(high > low, (high - low) / 2, 1.0)
    return {
        "centre": tuple(((low + high) / 2).tolist()),
        "scale": tuple(scale.tolist()),
        "rate": tuple((_CREEP_IN_SCALES * scale).tolist()),
        "robot": max(compliant, key=compliant.__getitem__),
    }


def _sides(
    liars: Mapping[str, Entry], compliant: Mapping[str, Vector], graph: Graph
) -> dict[str, str]:
    """The half of the liars whose listeners start lowest pull down, and the rest pull up."""
    middle = float(np.median([value[0] for value in compliant.values()])) if liars else 0.0
    leaning = dict.fromkeys(liars, 0.0)
    for name, value in compliant.items():
        for heard in graph[name]:
            if heard in leaning:
                leaning[heard] += value[0] - middle
    ranked = sorted(leaning, key=leaning.__getitem__)
    return {
        name: "below" if rank < len(ranked) // 2 else "above" for rank, name in enumerate(ranked)
    }


def _place_at_random(entry: Entry, robots: list[str], seed: int) -> dict[str, Entry]:
    if isinstance(entry.content, list):
        refuse_unknown_robots(entry, robots)
    wanted = "how many lie, or which robots do"
    count = len(entry.content) if isinstance(entry.content, list) else entry.integer(wanted)
    require_a_compliant_robot(entry, count, len(robots))
    if not isinstance(entry.content, list):
        behaviours = list(islice(cycle(paper.TABLE_3_DISRUPTORS), count))
        entry = tree.from_data(behaviours, entry.origin, entry.path)
    chosen = draws.stream(seed, "disruptors").permutation(len(robots))[:count].tolist()
    return {robots[i]: item for i, item in sorted(zip(chosen, entry.items(), strict=True))}
