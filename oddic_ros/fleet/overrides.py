"""The scenario settings that the command line and the launch files can override."""

from collections.abc import Callable, Mapping

from oddic_ros.consensus.registry import RULES
from oddic_ros.graphs.generators import GENERATORS
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry

# For each flag or launch argument: the scenario's key, and a description.
OVERRIDES = {
    "algorithm": ("algorithm.name", f"The rule: {', '.join(RULES.so_far())}."),
    "max_faults": ("algorithm.max_faults", "The most liars that MSR withstands."),
    "topology": (
        "topology",
        f"One of {', '.join(GENERATORS)}, or a mapping as in a scenario file.",
    ),
    "in_degree": ("topology.in_degree", "The in-degree of a random or circulant topology."),
    "robots": ("robots", "The size of the fleet."),
    "disruptors": (
        "disruptors",
        "How many liars: the paper's, on robots that the seed picks.",
    ),
    "seed": ("seed", "Fixes every random draw."),
    "rounds": ("rounds", "The last round; null runs until stopped."),
    "period": ("period", "Seconds a round; 0 runs as fast as messages arrive."),
}


def scenario_overrides(
    arguments: Mapping[str, str | None], spelling: Callable[[str], str]
) -> dict[str, Entry]:
    """Dotted scenario keys for the arguments given. `spelling` says how a user writes a name."""
    return {
        key: tree.argument(text, spelling(name) + text[:60], key)
        for name, (key, _) in OVERRIDES.items()
        if (text := arguments.get(name))
    }
