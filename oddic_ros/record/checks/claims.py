"""Which robots of a convoy claimed a route that was not the leaders'."""

import numpy as np

from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

_TOLERANCE = 1e-3
_FEWEST_TO_OUTVOTE = 3


def false_claims(block: Block, stages: Stages, scenario: Scenario | None) -> dict[int, str]:
    """The reason for each suspect's column. No step of the rule shows such a lie."""
    claims, found = stages.readings(block.states), {}
    has_claim = ~np.isnan(claims[:, :, 0])
    leads = np.ones(claims.shape[1], dtype=bool)
    if scenario and scenario.leaders:
        leads = np.isin(scenario.robots, scenario.leaders.robots)
        for column in np.flatnonzero(~leads & has_claim.any(axis=0)):
            found[int(column)] = "claimed to know the route, but is no leader"
    distances = metric.distance(claims, metric.middle(claims[:, leads])[:, np.newaxis])
    can_tell = has_claim[:, leads].sum(axis=1) >= _FEWEST_TO_OUTVOTE
    differs = (distances > _TOLERANCE) & can_tell[:, np.newaxis] & leads
    # A compliant leader may take up a new plan a little late.
    for column in np.flatnonzero(differs.sum(axis=0) > stages.lag):
        first = block.rounds[differs[:, column]][0]
        found[int(column)] = f"claimed another route than most leaders from round {first}"
    return found
