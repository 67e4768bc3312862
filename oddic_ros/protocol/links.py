"""Links that come and go: by a schedule, at random, or with a radio's range.

The listener applies them to what the real network brings, and only to the values. So rounds keep
time as on a fixed graph, and every way of running a scenario sees the same links.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Integers, Mask
from oddic_ros.draws import uniform_at
from oddic_ros.errors import SettingError
from oddic_ros.protocol.member import Names
from oddic_ros.settings import LAST_ROUND, Settings, setting

LONGEST_WINDOW = 1000


@dataclass(frozen=True, kw_only=True)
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


class Links:
    """One robot's. The masks are (rounds, in-neighbours)."""

    def __init__(self, linking: Linking, in_neighbours: Sequence[str]) -> None:
        self.linking = linking
        graphs = [{name.strip() for name in each.split(",")} - {""} for each in linking.schedule]
        if strangers := set().union(*graphs) - set(in_neighbours):
            raise SettingError("schedule", f"{min(strangers)} is not in in_neighbours; add it")
        self._graphs = np.array(
            [[name in graph for name in in_neighbours] for graph in graphs or [set(in_neighbours)]],
            dtype=bool,
        )
        # For each graph and link, how many graphs ago the link last was there.
        places = np.arange(-len(self._graphs), len(self._graphs))[:, np.newaxis]
        lasts = np.where(np.tile(self._graphs, (2, 1)), places, -np.inf)
        self._since = (places - np.maximum.accumulate(lasts))[len(self._graphs) :]

    def up(self, rounds: Integers) -> Mask:
        """Which are in the schedule, and do not drop."""
        linking, (cycle, in_degree) = self.linking, self._graphs.shape
        up: Mask = self._graphs[rounds // linking.every % cycle]
        if linking.drop:
            counters = rounds[:, np.newaxis] * in_degree + np.arange(in_degree)
            up &= uniform_at(linking.seed, counters) >= linking.drop
        return up

    def scheduled_lately(self, rounds: Integers) -> Mask:
        """Within the window. The schedule reaches back before round 0."""
        every = self.linking.every
        graphs_ago = self._since[rounds // every % len(self._graphs)]
        rounds_ago = (graphs_ago - 1) * every + rounds[:, np.newaxis] % every + 1
        return np.asarray(rounds_ago < self.linking.window)
