"""Whether a run's values are still those of the synchronous algorithm.

Each compliant step is made again from what the robot's in-neighbours published. The first that
differs settles the matter, since every later value rests on it.
"""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.circle import wrapped
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.pipeline import Pipeline
from oddic_ros.plugins.blame import PluginError
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

_VALUES_A_STEP = 100_000


class Departure(NamedTuple):
    round: int
    robot: str

    def __str__(self) -> str:
        return (
            f"The values are inexact from round {self.round}, first at {self.robot}: overload or "
            "the network held messages up, or a robot restarted or proposed. If it was overload, "
            "lengthen period."
        )


class _Cohort(NamedTuple):
    """Compliant robots that have the same number of in-neighbours."""

    robots: Integers
    heard: Integers
    stepper: Follower | Pipeline


class Exactness:
    def __init__(self, scenario: Scenario) -> None:
        self.departure: Departure | None = None
        self._scenario = scenario
        self._last: Block | None = None
        tables = scenario.by_in_degree(scenario.compliant)
        self._cohorts = [
            _Cohort(t[:, 0], t[:, 1:].T, _stepper(scenario, t.shape[1] - 1)) for t in tables
        ]
        values = sum(table.size for table in tables) * scenario.dimension
        self._rounds_a_step = (
            1 if scenario.rule.remembers or scenario.stages else max(_VALUES_A_STEP // values, 1)
        )

    def observe(self, block: Block) -> None:
        if self.departure or not len(block.rounds):
            return
        rounds, states = block.rounds, block.states
        if self._last is not None:
            rounds = np.concatenate([self._last.rounds, rounds])
            states = np.concatenate([self._last.states, states])
        elif rounds[0] and self._scenario.rule.remembers:
            self._cohorts = []
        self._last = block.part(slice(-1, None))
        for first in range(0, len(rounds) - 1, self._rounds_a_step):
            part = slice(first, first + self._rounds_a_step + 1)
            if not self.departure:
                self._check(rounds[part], states[part])

    def _check(self, rounds: Integers, states: Floats) -> None:
        follows = (np.diff(rounds) == 1)[:, np.newaxis]
        if self._scenario.rule.remembers and (not follows.all() or np.isnan(states[:, :, 0]).any()):
            # What the robots remember can no longer be known.
            self._cohorts = []
        departs = np.zeros((len(rounds) - 1, states.shape[1]), dtype=bool)
        try:
            for cohort in self._cohorts:
                departs[:, cohort.robots] = _departs(cohort, states, self._scenario) & follows
        except PluginError:
            # The robots say so if it fails for them too. The record must go on.
            self._cohorts = []
        if departs.any():
            row, robot = np.argwhere(departs)[0]
            self.departure = Departure(int(rounds[row + 1]), self._scenario.robots[robot])


def _stepper(scenario: Scenario, in_degree: int) -> Follower | Pipeline:
    if scenario.staging:
        return Pipeline(scenario.rule, scenario.staging, scenario.angles, in_degree)
    return Follower(scenario.rule, scenario.angles)


def _departs(cohort: _Cohort, states: Floats, scenario: Scenario) -> Mask:
    """For each step and robot. A step with a value that was not recorded is not judged."""
    own, result = states[:-1, cohort.robots], states[1:, cohort.robots]
    heard = states[:-1, cohort.heard].swapaxes(0, 1)
    is_known = ~(np.isnan(own + result) | np.isnan(heard).any(axis=0))[..., 0]
    if isinstance(cohort.stepper, Pipeline) and (layout := scenario.stages):
        own, heard, result = (
            layout.unpack(own[0]),
            layout.unpack(heard[:, 0]),
            layout.unpack(result),
        )
        expected = cohort.stepper.step(own, heard, result[0, :, 0])
        # How a relay joins rests on earlier rounds, which may not all have been recorded.
        expected[:, 1:][np.isnan(own[:, :-1])] = np.nan
    elif isinstance(cohort.stepper, Follower):
        starts = np.nan_to_num(own).reshape(-1, own.shape[-1])
        inputs = np.nan_to_num(heard).reshape(len(heard), *starts.shape)
        expected = cohort.stepper.step(starts, inputs).value.reshape(own.shape)
    errors = np.abs(wrapped(expected - result, scenario.angles))
    differs = errors > 1e-9 * np.maximum(np.abs(expected), 1e-3)
    return np.asarray(differs.reshape(*is_known.shape, -1).any(axis=2) & is_known)
