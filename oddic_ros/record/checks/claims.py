"""Which robots of a convoy claimed a route that no compliant leader could have.

No step of the rule shows such a lie, and being in a minority proves nothing: most leaders may lie.
"""

from collections.abc import Collection, Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.protocol.convoy.navigator import Navigator
from oddic_ros.protocol.convoy.plan import Plan
from oddic_ros.record.checks.true_route import SAME_PLACE
from oddic_ros.scenario.leaders import Leaders
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

# For each robot, the plans that it voted for, besides the scenario's route.
Votes = Sequence[Collection[Plan]]
MOST_PLANS = 100
_NO_LEADER = "claimed to know the route, but is no leader"


def false_claims(
    block: Block, votes: Votes, scenario: Scenario, leaders: Leaders
) -> dict[int, str]:
    """The reason for each suspect's column."""
    claims, found = leaders.convoy.stages.readings(block.states), dict[int, str]()
    plans = {Plan()}.union(*votes)
    for column, name in enumerate(scenario.robots):
        rows = np.flatnonzero(~np.isnan(claims[:, column, 0]))
        if name not in leaders.robots:
            found |= {column: _NO_LEADER} if len(rows) else {}
        elif len(plans) <= MOST_PLANS:
            off = _off_every_plan(
                block.rounds[rows], claims[rows, column], plans, scenario, leaders
            )
            if len(off) > 1:
                found[column] = f"claimed another route than the scenario's from round {off[0]}"
    return found


def odd_claims(block: Block, votes: Votes, stages: Stages) -> dict[int, str]:
    """The same, without the scenario."""
    claims, found = stages.readings(block.states), {}
    has_claim = ~np.isnan(claims[:, :, 0])
    # A leader that has taken up a new plan late may leap too.
    leaps = [not votes[n] and _leaps(block.rounds, claims[:, n]) for n in range(claims.shape[1])]
    began_as_follower = ~np.isnan(block.states[0, :, 0]) & ~has_claim[0] & (block.rounds[0] == 0)
    for column in np.flatnonzero(has_claim.any(axis=0)).tolist():
        others = metric.distance(claims, claims[:, [column]])[:, np.logical_not(leaps)]
        if began_as_follower[column]:
            found[column] = _NO_LEADER
        elif leaps[column] and (others > SAME_PLACE).any(axis=1).sum() > stages.lag:
            found[column] = "claimed a route that leapt away from another leader's"
    return found


def leaders_differ(block: Block, stages: Stages, suspects: Collection[int]) -> bool:
    claims = np.delete(stages.readings(block.states), list(suspects), axis=1)
    return bool(claims.size and (metric.spread(claims) > SAME_PLACE).sum() > stages.lag)


def _off_every_plan(
    rounds: Integers, claims: Floats, plans: Collection[Plan], scenario: Scenario, leaders: Leaders
) -> Integers:
    briefing = leaders.briefing(leaders.robots[0], None, scenario.in_neighbours)
    for plan in sorted(plans):
        navigator = Navigator(leaders.convoy, briefing, scenario.timing.seconds_a_round)
        navigator.adopt(plan)
        route = [navigator.value_in(number + leaders.lag) for number in rounds.tolist()]
        is_off = metric.distance(claims, np.reshape(route, claims.shape)) > SAME_PLACE
        rounds, claims = rounds[is_off], claims[is_off]
    return rounds


def _leaps(rounds: Integers, claims: Floats) -> bool:
    """A route moves at one speed, so its longest stride comes again and again."""
    rows = np.flatnonzero(~np.isnan(claims[:, 0]))
    strides = np.hypot(*np.diff(claims[rows, :2], axis=0).T) / np.diff(rounds[rows])
    longest = strides.max(initial=0.0)
    return bool(longest > SAME_PLACE and (strides > longest / 2).sum() <= 2)
