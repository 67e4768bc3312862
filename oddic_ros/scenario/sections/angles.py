"""The `angles` key: which coordinates wrap."""

import math
from collections.abc import Mapping

import numpy as np

from oddic_ros.consensus import circle
from oddic_ros.consensus.circle import Angles
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import Vector


def read_angles(entry: Entry, dimension: int) -> Angles:
    angles = tuple(item.integer() for item in entry.one_or_more())
    with entry.blamed():
        circle.require_angles(angles, dimension)
    return tuple(sorted(angles))


def side_by_side(values: Mapping[str, Vector], angles: Angles) -> Mapping[str, Vector]:
    """With the angles in one arc, so that their middle and their range mean what they should."""
    if not angles:
        return values
    gathered = circle.gathered(np.array(list(values.values())), angles)
    return dict(zip(values, map(tuple, gathered.tolist()), strict=True))


def angle_warnings(scenario: Scenario) -> list[str]:
    found = []
    for coordinate in scenario.angles:
        starts = np.array([[scenario.initial[name][coordinate]] for name in scenario.compliant])
        if (largest := np.abs(starts).max()) > 2 * math.tau:
            found.append(
                f"x{coordinate} is in radians, but reaches {largest:.4g}; is it in degrees?"
            )
        elif np.ptp(circle.gathered(starts, (0,))) > math.pi:
            found.append(
                f"the honest robots' x{coordinate} does not start within a half circle, so no "
                "arc is guaranteed"
            )
    return found
