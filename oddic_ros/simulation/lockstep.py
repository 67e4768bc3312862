"""The synchronous algorithm, for one fleet or many side by side.

Cost is linear in links times rounds. Robots of equal in-degree are stepped together, in blocks
small enough to stay in the processor's cache.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import circle
from oddic_ros.consensus.follower import Follower
from oddic_ros.errors import BadInputError
from oddic_ros.plugins.blame import PluginError
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.liars import Liars

_VALUES_A_BLOCK = 24_000
_STATES_A_CHUNK = 200_000


class _Cohort:
    """Robots that have the same number of in-neighbours."""

    def __init__(
        self, follower: Follower, robots: Integers, heard: Integers, dimension: int
    ) -> None:
        coordinates = np.arange(dimension)
        self._own = robots[:, np.newaxis] * dimension + coordinates
        self._sources = np.ascontiguousarray(heard.T[:, :, np.newaxis] * dimension + coordinates)
        self._follower = follower

    def step(self, previous: Floats, silent: Mask | None, following: Floats) -> None:
        own, heard = previous.take(self._own), previous.take(self._sources)
        missing = None if silent is None else silent.take(self._sources)
        following[self._own] = self._follower.step(own, heard, missing).value


class Lockstep:
    """Fleets that share a rule and coordinates, their robots numbered one fleet after another."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        rule, dimension, angles = scenarios[0].rule, scenarios[0].dimension, scenarios[0].angles
        starts = np.array([s.initial[name] for s in scenarios for name in s.robots])
        self.states = circle.wrapped(starts, angles)
        self.round = 0
        self._silent: Mask | None = None
        self._liars = Liars(scenarios)
        by_in_degree: dict[int, list[Integers]] = defaultdict(list)
        first = 0
        for scenario in scenarios:
            deaf = {name for name, liar in scenario.disruptors.items() if liar.ignores_the_rule}
            for table in scenario.by_in_degree(n for n in scenario.robots if n not in deaf):
                by_in_degree[table.shape[1] - 1].append(first + table)
            first += len(scenario.robots)
        self._cohorts = []
        for in_degree, tables in by_in_degree.items():
            rows = np.concatenate(tables)
            size = max(_VALUES_A_BLOCK // (max(in_degree, 1) * dimension), 1)
            for part in np.array_split(rows, -(-len(rows) // size)):
                self._cohorts.append(
                    _Cohort(Follower(rule, angles), part[:, 0], part[:, 1:], dimension)
                )

    def advance(self, count: int) -> Floats:
        """The (count, robots, coordinates) states of the next rounds; NaN for a crashed robot."""
        self.fill(states := np.empty((count, *self.states.shape)))
        return states

    def fill(self, states: Floats) -> None:
        """The same, in place. If a plug-in fails, `round` says how far it got."""
        dimension = self.states.shape[1]
        plan = self._liars.plan(self.round + 1 + np.arange(len(states)), dimension)
        for following, planned in zip(states, plan, strict=True):
            silent = None if self._silent is None else np.repeat(self._silent, dimension)
            for cohort in self._cohorts:
                cohort.step(self.states.reshape(-1), silent, following.reshape(-1))
            self._liars.lie(self.round + 1, following, planned)
            self.round += 1
            self.states, self._silent = following, self._liars.silent(self.round)
            if self._silent is not None:
                self.states = following.copy()
                following[self._silent] = np.nan


def last_round(scenario: Scenario) -> int:
    if scenario.timing.rounds is None:
        raise BadInputError(
            f"{scenario.name}: rounds is missing, and a simulation needs an end; "
            "add it to the scenario or pass --rounds"
        )
    return scenario.timing.rounds


def stream(scenario: Scenario) -> Iterator[Block]:
    """One fleet's run, a chunk at a time, so that memory does not grow with its length."""
    last, fleet = last_round(scenario), Lockstep([scenario])
    yield Block(np.zeros(1, dtype=np.int64), fleet.states[np.newaxis])
    chunk = min(max(_STATES_A_CHUNK // fleet.states.size, 1), 2000)
    for first in range(1, last + 1, chunk):
        rounds = np.arange(first, min(first + chunk, last + 1))
        block = Block(rounds, np.empty((len(rounds), *fleet.states.shape)))
        try:
            fleet.fill(block.states)
        except PluginError:
            yield block.part(slice(fleet.round + 1 - first))
            raise
        yield block


def simulate(scenario: Scenario) -> Floats:
    """The (rounds + 1, robots, coordinates) states of the synchronous algorithm."""
    states: Floats = simulate_batch([scenario])[0]
    return states


def simulate_batch(scenarios: Sequence[Scenario]) -> Floats:
    """The same for fleets of one size, rule and length, with the runs as a first axis."""
    fleets = Lockstep(scenarios)
    states = np.concatenate([[fleets.states], fleets.advance(last_round(scenarios[0]))])
    return states.reshape(len(states), len(scenarios), -1, states.shape[-1]).swapaxes(0, 1)
