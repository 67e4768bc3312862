"""A check that a user's rule treats a batch of robots as it would each alone."""

from collections import Counter

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.follower import Follower
from oddic_ros.scenario.model import Scenario

_MOST_ROBOTS = 5


def batching_warnings(scenario: Scenario) -> list[str]:
    """`np.median(heard)` with no axis is right on a robot, and wrong in every simulation."""
    rule, graph, initial = scenario.rule, scenario.in_neighbours, scenario.initial
    if rule.origin.is_built_in:
        return []
    ((in_degree, _),) = Counter(len(graph[name]) for name in scenario.compliant).most_common(1)
    names = [name for name in scenario.compliant if len(graph[name]) == in_degree][:_MOST_ROBOTS]

    def stepped(group: list[str]) -> Floats:
        heard = np.array([[initial[graph[name][n]] for name in group] for n in range(in_degree)])
        return Follower(rule).step(np.array([initial[name] for name in group]), heard).value

    alone, again = (np.concatenate([stepped([name]) for name in names]) for _ in range(2))
    is_random = not np.array_equal(alone, again)
    if is_random or np.allclose(stepped(names), alone, rtol=1e-12, atol=1e-9 * np.ptp(alone)):
        return []
    return [
        f"{rule.origin}: the rule {rule.name!r} gives a robot another value in a batch than alone, "
        "so real robots will not do what is simulated; keep the robots apart, as axis=0 does"
    ]
