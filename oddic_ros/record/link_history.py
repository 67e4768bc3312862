"""Which links were up in each round, and which counted, going by the scenario and the record.

It keeps the rules of `protocol/neighbourhood.py`, for all robots and many rounds at once.
"""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.scenario.members import links_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block, carried_forward


class LinkStates(NamedTuple):
    """Each is (rounds, links)."""

    is_up: Mask
    counts: Mask
    # The rounds since a value last came over it; infinite if that value is no longer usable.
    age: Floats
    # How far the link is from the end of the radio's range; NaN if a pose is not known.
    margin: Floats


class LinkHistory:
    """Links are numbered by listener, and then in the order of its in-neighbours."""

    def __init__(self, scenario: Scenario) -> None:
        graph, column = scenario.in_neighbours, {n: i for i, n in enumerate(scenario.robots)}
        ends = [(column[each], column[name]) for name in scenario.robots for each in graph[name]]
        self.senders, self.listeners = np.array(ends, dtype=np.int64).reshape(-1, 2).T
        self._scenario = scenario
        self._window = scenario.changes.window if scenario.changes else 1
        self._links = [links for name in scenario.robots if (links := links_of(scenario, name))]
        self._latest: dict[str, Floats] = {}
        self._places: Floats = np.full((1, len(column), 2), np.nan)

    def follow(self, block: Block) -> LinkStates:
        """Give it the blocks in order."""
        rounds, margin = block.rounds, self._margin(block)
        is_heard, in_range = ~np.isnan(block.states[:, self.senders, 0]), margin >= 0
        is_up = is_heard & in_range
        silence = self._since("heard", rounds, is_heard, before=rounds[0])
        counts = silence < self._scenario.timing.memory_in_rounds
        counts &= self._since("in range", rounds, in_range) < self._window
        if self._links:
            is_up &= np.hstack([links.up(rounds) for links in self._links])
            counts &= np.hstack([links.scheduled_lately(rounds) for links in self._links])
        age = self._since("up", rounds, is_up)
        return LinkStates(is_up, counts, np.where(age < self._window, age, np.inf), margin)

    def _margin(self, block: Block) -> Floats:
        if (reach := self._scenario.radio_range) is None:
            return np.full((len(block.rounds), len(self.senders)), np.inf)
        places = np.full((*block.states.shape[:2], 2), np.nan)
        if block.points is not None:
            places = np.stack([block.points.real, block.points.imag], axis=2)
        places = carried_forward(np.concatenate([self._places, places]))[1:]
        self._places = places[-1:]
        distances = np.linalg.norm(places[:, self.senders] - places[:, self.listeners], axis=2)
        return np.asarray(reach - distances)

    def _since(
        self, event: str, rounds: Integers, happens: Mask, before: float = -np.inf
    ) -> Floats:
        """For each round and link, the rounds since the event last happened."""
        column = rounds[:, np.newaxis]
        latest = np.maximum.accumulate(np.where(happens, column, self._latest.get(event, before)))
        self._latest[event] = latest[-1]
        return np.asarray(column - latest, dtype=float)
