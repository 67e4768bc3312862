"""The rule's step for many robots at once, in batches that hear equally many.

Lock-step calls it with simulated values, and the audit and the exactness check with recorded ones.
It keeps the rules of `protocol/neighbourhood.py`. Values are (robots, stages, coordinates); in a
fleet that only agrees, each stage is a consensus of its own.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.pipeline import Pipeline
from oddic_ros.consensus.stages import aged
from oddic_ros.protocol.links import LinkState
from oddic_ros.protocol.neighbourhood import fewest_that_count
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.links import LinkTable

# So that a batch stays in the processor's cache.
_VALUES_A_BATCH = 24_000
_VALUES_A_STAGED_BATCH = 100_000


class _Batch(NamedTuple):
    cells: Integers  # the place of each of its robots' numbers among all
    sources: Integers  # (neighbours, robots): the row of each value that is heard
    stepper: Follower | Pipeline

    def step(self, values: Floats, received: Floats, *, has_gaps: bool) -> Floats:
        own, heard = values.take(self.cells), received.take(self.sources, axis=0)
        if isinstance(self.stepper, Pipeline):
            return self.stepper.step(own, heard, own[:, 0])
        heard = heard.reshape(len(heard), *own.shape)
        return self.stepper.step(own, heard, np.isnan(heard) if has_gaps else None).value


class FleetStep:
    def __init__(
        self,
        scenario: Scenario,
        table: LinkTable,
        stepping: Mask | None = None,
        new_follower: Callable[[int, int], Follower] | None = None,
    ) -> None:
        """Only the robots `stepping` move; by default all do.

        `new_follower` takes the place of the scenario's rule. It is told how many neighbours a
        batch hears, and how many robots it has.
        """
        robots = len(table.in_degrees)
        # The links whose values the rule was given, and the robots for which too few counted.
        self.used = np.ones(len(table.senders), dtype=bool)
        self.is_too_small = np.zeros(robots, dtype=bool)
        self._scenario, self._table, self._new_follower = scenario, table, new_follower
        self._staging = None if new_follower else scenario.staging
        self._stepping = np.ones(robots, dtype=bool) if stepping is None else stepping
        self._fewest = fewest_that_count(scenario.rule, table.in_degrees)
        self._counts = self.used
        self._shape: tuple[int, ...] = ()
        self._batches: dict[int, _Batch] = {}
        self._batch_of = np.full(robots, -1)
        self._kept: Floats | None = None

    def __call__(
        self, own: Floats, published: Floats, links: LinkState | None, out: Floats
    ) -> Floats:
        """Write the next values to `out`. NaN is missing, and stage 0 of several stays as it is."""
        received, rows = published, self._table.senders
        if links:
            received, rows = self._over_links(published, links.age), np.arange(len(rows))
        if own.shape != self._shape or (links and (links.counts != self._counts).any()):
            self._regroup(links.counts if links else self.used, rows, own.shape)
        has_gaps = received is not own and math.isnan(received.sum())
        for batch in self._batches.values():
            out.reshape(-1)[batch.cells] = batch.step(own, received, has_gaps=has_gaps)
        return out

    def _over_links(self, published: Floats, age: Floats) -> Floats:
        """For each link, its latest value of the window."""
        received, is_gone = published.take(self._table.senders, axis=0), age == np.inf
        older = np.flatnonzero((age > 0) & ~is_gone)
        if self._kept is not None and len(older):
            received[older] = aged(self._kept[older], 1) if self._staging else self._kept[older]
        received[np.flatnonzero(is_gone)] = np.nan
        self._kept = received
        return received

    def _regroup(self, counts: Mask, rows: Integers, shape: tuple[int, ...]) -> None:
        """A robot whose neighbours change starts afresh in a new batch.

        A batch's memory cannot be taken apart, so its old one goes on stepping it for as long as
        others remain. New batches come later, and overwrite that.
        """
        table, counted = self._table, self._table.per_listener(counts)
        self.is_too_small = counted < self._fewest
        used, sizes = counts & ~self.is_too_small[table.listeners], counted * ~self.is_too_small
        moving = self._stepping
        if self._shape and (self._staging or self._scenario.rule.remembers):
            moving = moving & (table.per_listener(used != self.used) > 0)
        self._counts, self.used, self._shape = counts, used, shape
        places, width = np.arange(math.prod(shape)).reshape(shape), math.prod(shape[1:])
        sources, firsts = rows.compress(used), np.cumsum(sizes) - sizes
        most = _VALUES_A_STAGED_BATCH if self._staging else _VALUES_A_BATCH
        for size in np.unique(sizes[moving]).tolist():
            robots = np.flatnonzero(moving & (sizes == size))
            parts = min(-(-len(robots) * max(size, 1) * width // most), len(robots))
            for part in np.array_split(robots, parts) if parts > 1 else [robots]:
                self._batch_of[part] = number = next(reversed(self._batches), 0) + 1
                heard = sources[firsts[part] + np.arange(size)[:, np.newaxis]]
                cells = places[part] if self._staging else places[part].reshape(-1, shape[-1])
                self._batches[number] = _Batch(cells, heard, self._stepper(size, len(part)))
        occupied = set(self._batch_of.tolist())
        self._batches = {n: batch for n, batch in self._batches.items() if n in occupied}

    def _stepper(self, in_degree: int, robots: int) -> Follower | Pipeline:
        rule, angles = self._scenario.rule, self._scenario.angles
        if self._new_follower:
            return self._new_follower(in_degree, robots)
        if self._staging:
            return Pipeline(rule, self._staging, angles, in_degree)
        return Follower(rule, angles)
