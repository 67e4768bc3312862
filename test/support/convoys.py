"""The shipped convoy, and a short one with no wheels."""

import numpy as np
import yaml

from oddic_ros.api import load_scenario
from support.files import ROOT

SHIPPED = yaml.safe_load((ROOT / "config" / "convoy.yaml").read_text())
LIAR = {"r3": {"type": "constant", "value": [-1, -2]}}
LINE = {"type": "line", "spacing": 0.5}


def convoy_data(leaders=None, **changes):
    route = {"robots": ["r1", "r2", "r3"], "waypoints": [[0, 0], [0.3, 0], [0.3, 0.3]]}
    data = {**SHIPPED, "rounds": 70, "motion": None, "disruptors": LIAR, **changes}
    data["leaders"] = {**route, **(leaders or {})}
    return {key: value for key, value in data.items() if value is not None}


def convoy(leaders=None, **changes):
    return load_scenario(convoy_data(leaders, **changes))


def short_route(rounds):
    """Where that route is in these rounds, as x + yj."""
    metres = 0.01 * np.asarray(rounds)
    return np.minimum(metres, 0.3) + 1j * np.clip(metres - 0.3, 0, 0.3)


def origins(scenario, states):
    """Those of the compliant robots, as (rounds, robots) of x + yj."""
    columns = [scenario.robots.index(name) for name in scenario.compliant]
    return states[:, columns] @ [1, 1j]
