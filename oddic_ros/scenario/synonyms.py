"""Other words that people write for a key or a choice, where they can mean only one thing."""

from collections.abc import Collection

from oddic_ros.text import canonical

# For each dotted key, the other places where it may be written.
KEYS = {
    "robots": ("n", "n_robots", "num_robots", "agents", "nodes", "topology.n", "topology.nodes"),
    "rounds": ("steps", "iterations", "max_rounds", "num_rounds"),
    "algorithm": ("rule",),
    "algorithm.name": ("algorithm.type",),
    "algorithm.learning_rate": ("learning_rate",),
    "algorithm.max_faults": ("max_faults", "f"),
    "topology": ("graph",),
    "topology.edges": ("edges", "topology.links"),
    "topology.matrix": ("topology.adjacency_matrix",),
    "topology.file": ("topology.graph", "topology.adjacency"),
    "topology.in_neighbours": ("in_neighbours",),
    "topology.in_degree": ("in_degree", "topology.degree"),
    "initial": ("initial_values", "initial_states", "values"),
    "initial.type": ("initial.distribution",),
    "initial.low": ("initial.min",),
    "initial.high": ("initial.max",),
    "initial.mean": ("initial.mu",),
    "initial.std": ("initial.sigma", "initial.stddev"),
    "disruptors": ("liars", "attackers", "adversaries", "byzantine"),
    "motion.offsets": ("formation", "motion.formation"),
    "motion.poses": ("motion.positions",),
    "leaders.robots": ("leader", "leaders.robot"),
    "leaders.waypoints": ("waypoints", "leaders.route"),
    "network.loss": ("network.packet_loss",),
    "network.delay": ("network.latency",),
}
# For each choice, its other names. They hold only where the name is not itself a choice.
CHOICES = {
    "complete": ("full", "fully_connected", "all", "all_to_all"),
    "ring": ("cycle", "circle"),
    "line": ("path", "chain"),
    "normal": ("gaussian",),
    "uniform": ("random",),
    "mean": ("average",),
    "msr": ("w_msr", "wmsr"),
    "centerpoint": ("centrepoint",),
    "constant": ("fixed", "stubborn"),
    "noise": ("random",),
    "burger": ("turtlebot3_burger",),
    "waffle": ("turtlebot3_waffle", "waffle_pi"),
}
STANDARD_KEY = {other: key for key, others in KEYS.items() for other in others}


def standard_key(dotted_key: str) -> str:
    """Only the first two parts can be synonyms. The rest may be the user's own names."""
    first, *rest = dotted_key.split(".")
    first = STANDARD_KEY.get(canonical(first), first)
    if rest and (inner := STANDARD_KEY.get(f"{canonical(first)}.{canonical(rest[0])}")):
        first, rest = inner, rest[1:]
    return ".".join([first, *rest])


def standard_choice(word: str, choices: Collection[str]) -> str:
    if word in choices:
        return word
    return next((each for each in choices if word in CHOICES.get(each, ())), word)
