"""The lies that do a scenario's rule most harm, as far as a search can find them.

A searched liar publishes the middle of the compliant range, plus an offset measured in that range.
So the same offsets keep their bite as the fleet closes up. There is one for each step of a
consensus: for each round or, if the fleet has stages, for each stage.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import gathered
from oddic_ros.consensus.disruptions import Disruption, Voice
from oddic_ros.consensus.liars.constant import Constant
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.errors import BadInputError
from oddic_ros.record.roster import Roster
from oddic_ros.runs.agreeing import starts_of
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import MAX_MAGNITUDE
from oddic_ros.simulation.block import Block, carried_forward
from oddic_ros.simulation.lockstep import Lockstep
from oddic_ros.simulation.stream import stream
from oddic_ros.studies import cross_entropy

GOALS = ("drag", "spread")
# The worst run must fit in a scenario file.
MOST_VALUES = 10**6
_GENERATIONS = 48
_CANDIDATES = 288
_VALUES_A_GENERATION = 5_000_000
# In initial ranges. Under a rule with no guarantee, lies could otherwise grow until they overflow.
_FURTHEST_LIE = 1000


class Trial(NamedTuple):
    """A scenario whose liars all replay, and what it gives when it runs by itself."""

    scenario: Scenario
    states: Floats
    harm: float

    @property
    def falls_silent(self) -> bool:
        liars = self.scenario.disruptors.values()
        return any(isinstance(liar, Replay) and liar.can_fall_silent for liar in liars)


def size_of(scenario: Scenario) -> int:
    """The values in one run."""
    return scenario.last_round * len(scenario.robots) * scenario.message_format.width


def require_searchable(scenario: Scenario) -> None:
    if (values := size_of(scenario)) > MOST_VALUES:
        raise BadInputError(
            f"{scenario.name}: {values:,} values in one run are more than the limit of "
            f"{MOST_VALUES:,} for a search; use fewer rounds"
        )
    if scenario.last_round < (least := scenario.stages.lag if scenario.stages else 1):
        raise BadInputError(
            f"{scenario.name}: rounds: {scenario.last_round} leaves no round to lie in before "
            f"the first result; use at least {least}"
        )
    if (
        not scenario.stages
        and metric.spread(starts_of(scenario.compliant, scenario)) < metric.FLOOR
    ):
        raise BadInputError(
            f"{scenario.name}: the honest robots all start at one value, and harm is measured "
            "in their initial range; start them apart"
        )


def dead_of(scenario: Scenario) -> dict[str, Disruption]:
    """In a fleet that forgets, those that only crash stay as they are, if there are others."""
    keeps = scenario.timing.forget_after and len(scenario.only_silent) < len(scenario.disruptors)
    return {name: scenario.disruptors[name] for name in scenario.only_silent if keeps}


def usual_generations(scenario: Scenario) -> int:
    return _GENERATIONS // (2 if scenario.rule.method.is_slow(scenario.dimension) else 1)


def search(scenario: Scenario, goal: str, generations: int) -> Iterator[Floats]:
    """The worst offsets so far, after each generation. The robots stand still for it."""
    steps = scenario.stages.lag + 1 if scenario.stages else scenario.last_round
    shape = (steps, len(scenario.disruptors) - len(dead_of(scenario)), scenario.dimension)
    candidates = _CANDIDATES // (2 if scenario.rule.method.is_slow(scenario.dimension) else 1)
    affordable = _VALUES_A_GENERATION // size_of(scenario)
    candidates = max(min(candidates, affordable), cross_entropy.FEWEST_CANDIDATES)
    changes = scenario.changes and replace(scenario.changes, radio_range=None)
    standing = replace(scenario.with_usual_links, changes=changes)

    def harm_of(offsets: Floats) -> Floats:
        muted, voices = _searched(standing, offsets)
        blocks = Lockstep([muted] * len(offsets), voices=voices).blocks()
        return _harms(scenario, blocks, len(offsets))[goal]

    random = draws.stream(scenario.options.seed, "worst liar")
    return cross_entropy.search(harm_of, shape, generations, candidates, random)


def trial_of_offsets(scenario: Scenario, goal: str, offsets: Floats) -> Trial:
    muted, voices = _searched(scenario, offsets[np.newaxis])
    return _replayed(scenario, goal, stream(replace(muted, network=None), voices=voices))


def trial_of_liars(
    scenario: Scenario,
    goal: str,
    attacked: Scenario,
    on_round: Callable[[int], None] = lambda _: None,
) -> Trial:
    """Of whatever the scenario's liars do in `attacked`."""
    attacked = replace(attacked, disruptors={**attacked.disruptors, **dead_of(scenario)})
    return _replayed(scenario, goal, stream(replace(attacked, network=None), on_round=on_round))


def _searched(scenario: Scenario, offsets: Floats) -> tuple[Scenario, dict[str, Voice]]:
    """For as many fleets as there are (steps, liars, coordinates) offsets."""
    first, least = starts_of(scenario.compliant, scenario), kind_of(Roster.of(scenario)).least_lie
    reach = _FURTHEST_LIE * float(metric.spread(first)) + 2 * math.tau * bool(scenario.angles)
    # Readings and routes may go anywhere, but each of their consensuses is short.
    reach = MAX_MAGNITUDE if scenario.stages else reach
    low, high = np.clip([first.min(0) - reach, first.max(0) + reach], -MAX_MAGNITUDE, MAX_MAGNITUDE)

    def voice_with(own: Floats) -> Voice:
        def voice(round_number: int, fleets: Floats) -> Floats:
            seen = gathered(fleets, scenario.angles)
            middle, spread = (seen.min(axis=1) + seen.max(axis=1)) / 2, metric.spread(seen)
            now = own.reshape(middle.shape) if scenario.stages else own[:, round_number - 1]
            return np.asarray(np.clip(middle + now * np.maximum(spread, least)[:, None], low, high))

        return voice

    names = [name for name in scenario.disruptors if name not in dead_of(scenario)]
    muted = {name: Constant(value=scenario.initial[name]) for name in names}
    voices = {name: voice_with(offsets[:, :, place]) for place, name in enumerate(names)}
    return replace(scenario, disruptors={**scenario.disruptors, **muted}), voices


def _harms(scenario: Scenario, blocks: Iterable[Block], fleets: int) -> dict[str, Floats]:
    shape = (-1, fleets, len(scenario.robots), scenario.message_format.width)
    states = (block.states.reshape(shape) for block in blocks)
    return kind_of(Roster.of(scenario)).harms(scenario, states)


def _replayed(scenario: Scenario, goal: str, blocks: Iterable[Block]) -> Trial:
    states, liars = np.concatenate([block.states for block in blocks]), dead_of(scenario)
    told = scenario.message_format.unpack(carried_forward(states))[..., : scenario.dimension]
    for column, name in enumerate(scenario.robots):
        if name in scenario.disruptors and name not in liars:
            liars[name] = Replay.of(told[:, column], np.flatnonzero(np.isnan(states[:, column, 0])))
    options = replace(scenario.options, stop_when_agreed=False)
    replay = replace(scenario, disruptors=liars, options=options, network=None)
    again = list(stream(replay))
    values = np.concatenate([replay.message_format.values(block.states) for block in again])
    return Trial(replay, values, float(_harms(replay, again, 1)[goal][0]))
