"""What each robot should have had from its neighbours in each step, going by the record."""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.record.checks.consensuses import Consensuses
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.links import FleetLinks

# In place of the value of a neighbour that does not count. One that is missing is NaN.
UNCOUNTED = np.inf
# A robot learns who is in range through its driver, and so up to this many seconds late.
_SECONDS_OF_DOUBT = 0.6


class Heard(NamedTuple):
    """Each array has the rows of the consensuses."""

    values: Floats  # (rows, neighbours, coordinates)
    sources: Integers  # (rows, neighbours): the row that each value is from
    # Whether the record leaves no doubt about them, and whether all that it lacks are forgotten.
    is_complete: Mask
    is_accounted_for: Mask


class Hearing:
    def __init__(self, scenario: Scenario, block: Block, runs: Consensuses) -> None:
        self._runs, self._block = runs, block
        fleet = FleetLinks([scenario]) if scenario.can_regroup else None
        self._links = fleet and (fleet.table, fleet.follow(block))
        self._window = scenario.changes.window if scenario.changes else 1
        speed = scenario.motion.driving.max_speed if scenario.motion else 0.0
        # For each round and link, whether it is known on which side of a radio's range it was.
        self._is_clear = None
        if fleet and scenario.radio_range and block.points is not None:
            margins = np.abs(scenario.radio_range - fleet.table.lengths(block.points))
            self._is_clear = self._throughout(margins > 2 * speed * _SECONDS_OF_DOUBT)

    def of(self, robot: int, senders: list[int]) -> Heard:
        runs, rows = self._runs, np.arange(len(self._runs.rounds))[:, np.newaxis]
        if not self._links:
            is_complete = np.asarray(runs.is_known[:, senders].all(axis=1))
            sources = np.broadcast_to(rows, (len(rows), len(senders)))
            return Heard(runs.block.states[:, senders], sources, is_complete, is_complete)
        table, links = self._links
        at, own = np.searchsorted(self._block.rounds, runs.rounds), table.listeners == robot
        counts = links.counts[:, own]
        sources, is_found = self._rows_before(links.age[:, own][at])
        values = np.where(is_found[..., np.newaxis], runs.block.states[sources, senders], np.nan)
        values[~counts[at]] = UNCOUNTED
        is_whole = self._throughout(~np.isnan(self._block.states[:, senders, 0]))
        is_clear = True if self._is_clear is None else self._is_clear[:, own]
        is_complete = np.asarray((is_whole & is_clear)[at].all(axis=1))
        return Heard(values, sources, is_complete, np.asarray((is_whole | ~counts)[at].all(axis=1)))

    def _rows_before(self, ages: Floats) -> tuple[Integers, Mask]:
        """The row that many steps earlier in the same consensus, or else the row itself."""
        steps, numbers = self._runs.block.rounds, self._runs.numbers
        wanted = steps[:, np.newaxis] - ages
        rows = np.searchsorted(steps, wanted)
        is_found = (steps[rows] == wanted) & (numbers[rows] == numbers[:, np.newaxis])
        return np.where(is_found, rows, np.arange(len(steps))[:, np.newaxis]), is_found

    def _throughout(self, holds: Mask) -> Mask:
        """Whether it held in every round of the window that ends in each."""
        rounds = self._block.rounds
        firsts = np.maximum(rounds - self._window + 1, 0)
        totals = np.pad(holds.cumsum(axis=0), ((1, 0), (0, 0)))
        held = totals[1:] - totals[np.searchsorted(rounds, firsts)]
        return np.asarray(held == (rounds - firsts + 1)[:, np.newaxis])
