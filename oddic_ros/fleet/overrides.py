"""The scenario settings that the command line and the launch files can override."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from oddic_ros.consensus.registry import RULES
from oddic_ros.graphs.generators import GENERATORS
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry


class Override(NamedTuple):
    key: str
    description: str


OVERRIDES = {
    "algorithm": Override("algorithm.name", f"The rule: {', '.join(RULES.so_far())}."),
    "max_faults": Override("algorithm.max_faults", "The most liars that MSR withstands."),
    "topology": Override(
        "topology", f"One of {', '.join(GENERATORS)}, or a mapping as in a scenario file."
    ),
    "in_degree": Override("topology.in_degree", "The in-degree of a random or circulant topology."),
    "robots": Override("robots", "The size of the fleet."),
    "disruptors": Override(
        "disruptors", "How many disruptors: the paper's, on robots that the seed picks."
    ),
    "seed": Override("seed", "Fixes every random draw."),
    "rounds": Override("rounds", "The last round; null runs until stopped."),
    "period": Override("period", "Seconds a round; 0 runs as fast as messages arrive."),
}


def scenario_overrides(
    arguments: Mapping[str, str | None], spelling: Callable[[str], str]
) -> dict[str, Entry]:
    """Dotted scenario keys for the arguments given. `spelling` says how a user writes a name."""
    return {
        each.key: tree.argument(text, spelling(name) + text[:60], each.key)
        for name, each in OVERRIDES.items()
        if (text := arguments.get(name))
    }
