"""Whether a run's values are still those of the synchronous algorithm.

Each compliant step is made again from what the robot's in-neighbours published. The first that
differs settles the matter, since every later value rests on it.
"""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.circle import wrapped
from oddic_ros.plugins.blame import PluginError
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.links import FleetLinks, LinkTable
from oddic_ros.simulation.step import FleetStep

_VALUES_A_STEP = 100_000


class Departure(NamedTuple):
    round: int
    robot: str
    may_be_overload: bool

    def __str__(self) -> str:
        return (
            f"The values are inexact from round {self.round}, first at {self.robot}: overload or "
            "the network held messages up, or a robot restarted or proposed."
        ) + " If it was overload, lengthen period." * self.may_be_overload


class Exactness:
    def __init__(self, scenario: Scenario) -> None:
        self.departure: Departure | None = None
        self._scenario, self._table = scenario, LinkTable.of([scenario])
        self._is_compliant = np.array([name not in scenario.disruptors for name in scenario.robots])
        self._step = FleetStep(scenario, self._table, self._is_compliant)
        self._links = FleetLinks([scenario], self._table) if scenario.changes else None
        # A radio goes by each driver's own view of the poses, which no record has.
        self._can_tell = scenario.radio_range is None
        self._last: Block | None = None
        # The last round in which each robot was not seen.
        self._missed_in = np.full(len(scenario.robots), -np.inf)
        values = (len(scenario.robots) + len(self._table.senders)) * scenario.dimension
        has_a_past = scenario.rule.remembers or scenario.stages or scenario.changes
        self._rounds_a_step = 1 if has_a_past else max(_VALUES_A_STEP // values, 1)

    def observe(self, block: Block) -> None:
        if not len(block.rounds):
            return
        rounds, states = block.rounds, block.states
        if self._last is not None:
            rounds = np.concatenate([self._last.rounds, rounds])
            states = np.concatenate([self._last.states, states])
        elif rounds[0]:
            self._missed_in[:] = rounds[0] - 1
        self._last = block.part(slice(-1, None))
        for first in range(0, len(rounds) - 1, self._rounds_a_step):
            part = slice(first, first + self._rounds_a_step + 1)
            if self._can_tell and not self.departure:
                self._check(rounds[part], states[part])

    def _check(self, rounds: Integers, states: Floats) -> None:
        is_known = self._known_steps(rounds, ~np.isnan(states[:, :, 0]))
        if self._scenario.rule.remembers and self._missed_in.max() >= 0:
            # What the robots remember can no longer be known.
            self._can_tell = False
            return
        try:
            departs = self._departs(int(rounds[0]), states) & is_known & self._is_compliant
        except PluginError:
            # The robots say so if it fails for them too. The record must go on.
            self._can_tell = False
            return
        if departs.any():
            row, robot = np.argwhere(departs)[0]
            name, is_real = self._scenario.robots[robot], self._scenario.network is None
            self.departure = Departure(int(rounds[row + 1]), name, is_real)

    def _known_steps(self, rounds: Integers, is_seen: Mask) -> Mask:
        """For each step and robot, whether the record has every value that may have gone in."""
        window = self._scenario.changes.window if self._scenario.changes else 1
        follows = np.diff(rounds, prepend=rounds[0] - 1)[:, np.newaxis] == 1
        missed = np.where(is_seen, np.where(follows, -np.inf, -1), 0) + rounds[:, np.newaxis]
        missed = np.maximum(np.maximum.accumulate(missed), self._missed_in)
        self._missed_in, is_whole = missed[-1], missed[:-1] <= rounds[:-1, np.newaxis] - window
        has_heard_all = self._table.per_listener(~is_whole[:, self._table.senders]) == 0
        return np.asarray(has_heard_all & is_seen[:-1] & is_seen[1:] & follows[1:])

    def _departs(self, first: int, states: Floats) -> Mask:
        scenario = self._scenario
        is_heard = ~np.isnan(states[0, :, 0])
        links = self._links.advance(first, is_heard, None) if self._links else None
        if scenario.stages:
            own, result = scenario.stages.unpack(states)
            expected = self._step(own, own, links, own.copy())
            # A reading is new, and how a relay joins rests on rounds that may not be recorded.
            expected[:, 1:][np.isnan(own[:, :-1])] = expected[:, 0] = np.nan
            expected, result = expected[np.newaxis], result[np.newaxis]
        else:
            # Many rounds go through the step at once, each as a stage.
            own, result = np.nan_to_num(states[:-1].swapaxes(0, 1)).copy(), states[1:]
            expected = self._step(own, own, links, own.copy()).swapaxes(0, 1)
        errors = np.abs(wrapped(expected - result, scenario.angles))
        differs = errors > 1e-9 * np.maximum(np.abs(expected), 1e-3)
        return np.asarray(differs.reshape(len(states) - 1, len(own), -1).any(axis=2))
