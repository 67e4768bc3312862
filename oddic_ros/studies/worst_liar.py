"""The lies that do a scenario's rule most harm, as far as a search can find them.

A searched liar publishes the middle of each round's compliant range, plus an offset measured in
that round's spread. So the same offsets keep their bite as the fleet closes up.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import Angles, gathered
from oddic_ros.consensus.liars.constant import Constant
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.errors import BadInputError
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import MAX_MAGNITUDE
from oddic_ros.simulation import lockstep
from oddic_ros.simulation.block import carried_forward
from oddic_ros.studies import cross_entropy
from oddic_ros.studies.measures import compliant_mask, compliant_part, compliant_starts

# The worst run must fit in a scenario file.
MOST_VALUES = 10**6
_GENERATIONS = 48
_CANDIDATES = 288
_VALUES_A_GENERATION = 5_000_000
# In initial ranges. Under a rule with no guarantee, lies could otherwise grow until they overflow.
_FURTHEST_LIE = 1000


def _spread_left(first: Floats, last: Floats, angles: Angles) -> Floats:
    return metric.spread(last, angles) / metric.spread(first, angles)


# The harm, in initial ranges, from the compliant robots' first and last values.
GOALS: Mapping[str, Callable[[Floats, Floats, Angles], Floats]] = {
    "drag": metric.drag,
    "spread": _spread_left,
}


class Trial(NamedTuple):
    """A scenario whose liars all replay, and what it gives when it runs by itself."""

    scenario: Scenario
    states: Floats
    harm: float

    @property
    def falls_silent(self) -> bool:
        return any(liar.can_fall_silent for liar in self.scenario.disruptors.values())


def require_searchable(scenario: Scenario) -> None:
    if scenario.tracking:
        raise BadInputError(
            f"{scenario.name}: tracking: each round's readings get a consensus of their own, so "
            f"search one: a scenario with initial in place of tracking, and --rounds "
            f"{scenario.tracking.lag}"
        )
    if scenario.leaders:
        raise BadInputError(
            f"{scenario.name}: leaders: the search needs a fleet that agrees once; try the known "
            "liars with `oddic tournament`"
        )
    if scenario.can_regroup:
        key = "topology" if scenario.changes else "forget_after"
        raise BadInputError(
            f"{scenario.name}: {key}: the search needs neighbours that stay the same; use a fixed "
            "graph without forget_after, or try the known liars with `oddic tournament`"
        )
    values = lockstep.last_round(scenario) * len(scenario.robots) * scenario.dimension
    if values > MOST_VALUES:
        raise BadInputError(
            f"{scenario.name}: {values:,} values in one run are more than the limit of "
            f"{MOST_VALUES:,} for a search; use fewer rounds"
        )
    if not values:
        raise BadInputError(f"{scenario.name}: rounds: 0 leaves no round to lie in; use more")
    if metric.spread(compliant_starts(scenario)) < metric.FLOOR:
        raise BadInputError(
            f"{scenario.name}: the compliant robots all start at one value, and harm is measured "
            "in their initial range; start them apart"
        )


def usual_generations(scenario: Scenario) -> int:
    return _GENERATIONS // (2 if scenario.rule.method.is_slow(scenario.dimension) else 1)


def search(scenario: Scenario, goal: str, generations: int) -> Iterator[Floats]:
    """The worst offsets so far, after each generation."""
    shape = (lockstep.last_round(scenario), len(scenario.disruptors), scenario.dimension)
    candidates = _CANDIDATES // (2 if scenario.rule.method.is_slow(scenario.dimension) else 1)
    affordable = _VALUES_A_GENERATION // (shape[0] * len(scenario.robots) * shape[2])
    candidates = max(min(candidates, affordable), cross_entropy.FEWEST_CANDIDATES)
    is_compliant, first = compliant_mask(scenario), compliant_starts(scenario)

    def harm_of(offsets: Floats) -> Floats:
        (last,) = deque(_play(scenario, offsets), maxlen=1)
        return GOALS[goal](first, last[:, is_compliant], scenario.angles)

    random = draws.stream(scenario.options.seed, "worst liar")
    return cross_entropy.search(harm_of, shape, generations, candidates, random)


def trial_of_offsets(scenario: Scenario, goal: str, offsets: Floats) -> Trial:
    later = [states[0] for states in _play(scenario, offsets[np.newaxis])]
    return _replayed(scenario, goal, np.array([list(scenario.initial.values()), *later]))


def trial_of_liars(scenario: Scenario, goal: str, attacked: Scenario) -> Trial:
    """Of whatever the scenario's liars do in `attacked`."""
    return _replayed(scenario, goal, lockstep.simulate(attacked))


def _play(scenario: Scenario, offsets: Floats) -> Iterator[Floats]:
    """The (candidates, robots, coordinates) states of each round."""
    mute = {name: Constant(value=scenario.initial[name]) for name in scenario.disruptors}
    fleets = lockstep.Lockstep([replace(scenario, disruptors=mute)] * len(offsets))
    is_compliant, first = compliant_mask(scenario), compliant_starts(scenario)
    reach = _FURTHEST_LIE * metric.spread(first) + 2 * math.tau * bool(scenario.angles)
    low, high = np.clip([first.min(0) - reach, first.max(0) + reach], -MAX_MAGNITUDE, MAX_MAGNITUDE)
    for of_round in offsets.swapaxes(0, 1):
        fleets.advance(1)
        # A view, so the fleets hear what is written into it.
        states = fleets.states.reshape(len(offsets), len(scenario.robots), -1)
        compliant = gathered(states[:, is_compliant], scenario.angles)
        middle = (compliant.min(axis=1, keepdims=True) + compliant.max(axis=1, keepdims=True)) / 2
        leads = of_round * metric.spread(compliant).reshape(-1, 1, 1)
        states[:, ~is_compliant] = np.clip(middle + leads, low, high)
        yield states


def _replayed(scenario: Scenario, goal: str, states: Floats) -> Trial:
    told, liars = carried_forward(states), {}
    for column in np.flatnonzero(~compliant_mask(scenario)):
        liars[scenario.robots[column]] = Replay(
            values=tuple(map(tuple, told[1:, column].tolist())),
            silent=tuple(np.flatnonzero(np.isnan(states[:, column, 0])).tolist()) or None,
        )
    options = replace(scenario.options, stop_when_agreed=False)
    replay = replace(scenario, disruptors=liars, options=options, network=None)
    states = lockstep.simulate(replay)
    compliant = compliant_part(replay, states)
    return Trial(replay, states, float(GOALS[goal](compliant[0], compliant[-1], scenario.angles)))
