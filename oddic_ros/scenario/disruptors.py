"""The `disruptors` section: who lies, and how."""

from collections.abc import Mapping
from itertools import cycle, islice

import numpy as np

from oddic_ros.consensus.disruptions import Constant, Disruption, Linear, Noise, Replay, Sine
from oddic_ros.scenario import draws, paper, tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.names import by_robot
from oddic_ros.settings import Vector

DISRUPTIONS: dict[str, type[Disruption]] = {
    each.kind: each for each in (Sine, Linear, Noise, Constant, Replay)
}


def read_disruptors(
    entry: Entry, initial: Mapping[str, Vector], seed: int
) -> dict[str, Disruption]:
    robots = list(initial)
    if isinstance(entry.content, dict):
        placed = by_robot(entry, robots, every=False)
        _require_a_compliant_robot(entry, len(placed), len(robots))
    else:
        placed = _place_at_random(entry, robots, seed)
    values = np.array(list(initial.values()))
    low, high = values.min(axis=0), values.max(axis=0)
    frame = {
        "centre": tuple(((low + high) / 2).tolist()),
        "scale": tuple(np.where(high > low, (high - low) / 2, 1.0).tolist()),
    }
    return {
        name: item.typed(
            DISRUPTIONS,
            defaults={**frame, "seed": draws.derived_seed(seed, f"disruptor {name}")},
            dimension=len(low),
        )
        for name, item in placed.items()
    }


def _place_at_random(entry: Entry, robots: list[str], seed: int) -> dict[str, Entry]:
    count = len(entry.content) if isinstance(entry.content, list) else entry.integer()
    _require_a_compliant_robot(entry, count, len(robots))
    if not isinstance(entry.content, list):
        behaviours = list(islice(cycle(paper.TABLE_3_DISRUPTORS), count))
        entry = tree.from_data(behaviours, entry.origin, entry.path)
    chosen = draws.stream(seed, "disruptors").permutation(len(robots))[:count].tolist()
    return {robots[i]: item for i, item in sorted(zip(chosen, entry.items(), strict=True))}


def _require_a_compliant_robot(entry: Entry, disruptors: int, robots: int) -> None:
    if not 0 <= disruptors < robots:
        entry.fail(
            f"{disruptors} disruptors among {robots} robots; use 0 to {robots - 1}, "
            "so that a compliant robot remains"
        )
