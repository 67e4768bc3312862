"""Who counts for whom in each round, for whole fleets.

A schedule, drops and a radio are `protocol/links.py`'s, as on a robot. Forgetting is added here.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask, Points
from oddic_ros.consensus import metric
from oddic_ros.protocol.links import Links, LinkState
from oddic_ros.scenario.changes import Changes
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block


class LinkTable(NamedTuple):
    """Every link that there ever is, by listener, and then in the order of its in-neighbours."""

    senders: Integers
    listeners: Integers
    in_degrees: Integers

    @classmethod
    def of(cls, scenarios: Sequence[Scenario]) -> "LinkTable":
        """The robots are numbered one fleet after another."""
        senders, in_degrees = list[int](), list[int]()
        for scenario in scenarios:
            number = {name: place for place, name in enumerate(scenario.robots, len(in_degrees))}
            for name in scenario.robots:
                senders += map(number.__getitem__, scenario.in_neighbours[name])
                in_degrees.append(len(scenario.in_neighbours[name]))
        return cls.listing(np.array(senders, dtype=np.int64), np.array(in_degrees))

    @classmethod
    def listing(cls, senders: Integers, in_degrees: Integers) -> "LinkTable":
        return cls(senders, np.repeat(np.arange(len(in_degrees)), in_degrees), in_degrees)

    def per_listener(self, links: Mask) -> Integers:
        """How many of these each robot listens to. They may have a first axis of rounds."""
        totals = np.zeros((*links.shape[:-1], len(self.senders) + 1), dtype=np.int64)
        np.cumsum(links, axis=-1, out=totals[..., 1:])
        ends = np.cumsum(self.in_degrees)
        return np.asarray(totals[..., ends] - totals[..., ends - self.in_degrees])

    def lengths(self, points: Points) -> Floats:
        gaps = points[..., self.senders] - points[..., self.listeners]
        return np.asarray(np.hypot(gaps.real, gaps.imag))


class FleetLinks:
    """For scenarios that `can_regroup`. Give it the rounds in order."""

    def __init__(self, scenarios: Sequence[Scenario], table: LinkTable | None = None) -> None:
        self.table = table or LinkTable.of(scenarios)
        self._scenario = scenarios[0]
        self._links = Links(
            [
                ((each.changes or Changes(window=1)).linking_of(name), each.in_neighbours[name])
                for each in scenarios
                for name in each.robots
            ]
        )
        self._points = np.full(len(self.table.in_degrees), complex(math.nan))
        # When each robot was last heard: the round, and the time.
        self._heard_in, self._heard_at = np.full((2, len(self._points)), np.nan)

    def advance(
        self, number: int, is_heard: Mask, points: Points | None, time: float | None = None
    ) -> LinkState:
        """For the step from this round, in which the robots `is_heard` have published."""
        senders, in_range = self.table.senders, np.empty(0, dtype=bool)
        if (reach := self._scenario.radio_range) is not None:
            if points is not None:
                np.copyto(self._points, points, where=~np.isnan(points))
            in_range = self.table.lengths(self._points) <= reach
        counts, age = self._links.advance(number, is_heard[senders], in_range)
        if self._scenario.timing.forget_after:
            counts &= self._remembered(number, is_heard, time)[senders]
        return LinkState(counts, age)

    def follow(self, block: Block) -> LinkState:
        """A live robot does not say who counted, so its record is put through the same rules."""
        # Robots that move may run on simulated time, which a record does not hold.
        times = [None] * len(block.rounds)
        if block.times is not None and not self._scenario.motion:
            times = metric.middle(block.times[..., np.newaxis])[:, 0].tolist()
        links, is_heard = self.empty(len(times)), ~np.isnan(block.states[:, :, 0])
        for row, (number, time) in enumerate(zip(block.rounds.tolist(), times, strict=True)):
            points = None if block.points is None else block.points[row]
            links.counts[row], links.age[row] = self.advance(number, is_heard[row], points, time)
        return links

    def empty(self, rounds: int) -> LinkState:
        shape = (rounds, len(self.table.senders))
        return LinkState(np.empty(shape, dtype=bool), np.empty(shape))

    def _remembered(self, number: int, is_heard: Mask, time: float | None) -> Mask:
        timing, renewed = self._scenario.timing, is_heard | np.isnan(self._heard_in)
        self._heard_in[renewed] = number
        by_rounds: Mask = number - self._heard_in < timing.memory_in_rounds
        if time is None:
            return by_rounds
        # A fleet that waits for a silent robot forgets it in fewer rounds.
        self._heard_at[renewed] = time
        by_time: Mask = time - self._heard_at < timing.memory + timing.period / 2
        return by_time & by_rounds if timing.period else by_time
