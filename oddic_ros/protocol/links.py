"""Links that come and go: by a schedule, at random, or with a radio's range.

The listener applies them to what the real network brings, and only to the values. So rounds keep
time as on a fixed graph, and every way of running a scenario sees the same links.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.draws import uniform_at
from oddic_ros.errors import SettingError
from oddic_ros.protocol.member import Names
from oddic_ros.settings import LAST_ROUND, Settings, setting

LONGEST_WINDOW = 1000


class Linking(Settings):
    window: int = setting(
        "The rounds for which a neighbour's value stays usable.",
        1,
        at_least=1,
        at_most=LONGEST_WINDOW,
    )
    schedule: Names = setting("For each graph in turn, the in-neighbours, joined by commas.", ())
    every: int = setting("The rounds that each graph lasts.", 1, at_least=1, at_most=LAST_ROUND)
    drop: float = setting("The chance that a link fails in a round.", 0.0, at_least=0, at_most=0.99)
    seed: int = setting("Fixes which links fail when.", 0, at_least=0, at_most=2**32 - 1)
    radio: bool = setting("Hear only those that this robot's driver finds in range.", False)


class LinkState(NamedTuple):
    """For each link. A run's record has a first axis of rounds."""

    counts: Mask
    # The rounds since a value last came over it; infinite if that value is no longer usable.
    age: Floats


class Links:
    """Those into one robot, or into a fleet: by listener, and then in the order that it lists."""

    def __init__(self, listeners: Sequence[tuple[Linking, Sequence[str]]]) -> None:
        """Their settings may differ only in the seed, and in who is in each graph."""
        self.linking = listeners[0][0]
        rows = [row for listener in listeners for row in _scheduled(*listener)]
        self._graphs = np.array(rows, bool).reshape(-1, len(self.linking.schedule) or 1).T.copy()
        # For each graph and link, how many graphs ago the link last was there.
        places = np.arange(-len(self._graphs), len(self._graphs))[:, np.newaxis]
        lasts = np.where(np.tile(self._graphs, (2, 1)), places, -np.inf)
        self._since = (places - np.maximum.accumulate(lasts))[len(self._graphs) :]
        # Each listener counts its draws from its own seed, which fills the upper 32 bits.
        draws = [
            ((linking.seed << 32) + place, len(names))
            for linking, names in listeners
            for place in range(len(names))
        ]
        self._first_draws, self._draws_a_round = np.array(draws, np.uint64).reshape(-1, 2).T.copy()
        self._up_in, self._in_range_in = np.full((2, len(rows)), -np.inf)

    def advance(self, number: int, is_heard: Mask, in_range: Mask) -> LinkState:
        """For the step from this round. The schedule reaches back before round 0."""
        linking = self.linking
        turn, into_turn = divmod(number, linking.every)
        is_up = self._graphs[turn % len(self._graphs)] & is_heard
        counts = np.ones(len(is_up), dtype=bool)
        if linking.schedule:
            graphs_ago = self._since[turn % len(self._graphs)]
            counts = (graphs_ago - 1) * linking.every + into_turn + 1 < linking.window
        if linking.drop:
            draws = self._first_draws + np.uint64(number) * self._draws_a_round
            is_up &= uniform_at(0, draws) >= linking.drop
        if linking.radio:
            is_up &= in_range
            self._in_range_in[in_range] = number
            counts &= self._age(number, self._in_range_in) < np.inf
        self._up_in = np.where(is_up, number, self._up_in)
        return LinkState(counts, self._age(number, self._up_in))

    def _age(self, number: int, then: Floats) -> Floats:
        age = number - then
        # A robot that has gone back to an earlier round has nothing from its future.
        return np.where((age >= 0) & (age < self.linking.window), age, np.inf)


def _scheduled(linking: Linking, in_neighbours: Sequence[str]) -> list[list[bool]]:
    """For each in-neighbour, whether each graph has it."""
    graphs = [set(map(str.strip, each.split(","))) - {""} for each in linking.schedule]
    if strangers := set().union(*graphs) - set(in_neighbours):
        raise SettingError("schedule", f"{min(strangers)} is not in in_neighbours; add it")
    return [[name in graph for graph in graphs] or [True] for name in in_neighbours]
