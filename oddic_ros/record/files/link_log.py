"""`links.csv`, the rounds with a lying majority, and as much of the links as a figure can show."""

from pathlib import Path
from typing import Any

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.errors import counted, listing
from oddic_ros.protocol.links import LinkState
from oddic_ros.record.files.names import LINKS
from oddic_ros.record.files.tables import Table
from oddic_ros.record.trace import Thinned
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.links import FleetLinks

_LINKS_AT_ONCE = 1_000_000
_MOST_LINKS_SHOWN = 400
_MOST_SPANS = 100


class LinkLog:
    def __init__(self, folder: Path | None, scenario: Scenario) -> None:
        self.scenario = scenario
        self._planned = FleetLinks([scenario])
        self._links = links = self._planned.table
        step = max(-(-len(links.senders) // _MOST_LINKS_SHOWN), 1)
        self._shown = slice(None, None, step)
        self.shown_listeners = links.listeners[self._shown]
        # For each robot that heard a lying majority, the first and last round of each stretch.
        self.spans: dict[str, list[list[int]]] = {}
        self._rounds_outvoted = np.zeros(len(scenario.robots), dtype=np.int64)
        self._is_compliant = np.array([name not in scenario.disruptors for name in scenario.robots])
        self._rows = Thinned()
        self._table = folder and Table(folder / LINKS, ["round", "robot", "up", "counted", "lying"])

    def add(self, block: Block) -> None:
        """A simulation hands over the links that it used. A live run or a bag has none."""
        size = max(_LINKS_AT_ONCE // max(len(self._links.senders), 1), 1)
        for first in range(0, len(block.rounds), size):
            part = block.part(slice(first, first + size))
            self._add(part, part.links or self._planned.follow(part))

    def shown(self) -> tuple[Floats, Floats]:
        """Some rounds. For some links: 0 if it did not count, 1 if it did, 2 if it was also up."""
        rows = self._rows.array(1 + len(self.shown_listeners))
        return rows[:, 0], rows[:, 1:]

    def as_data(self) -> dict[str, Any]:
        totals = zip(self.scenario.robots, self._rounds_outvoted.tolist(), strict=True)
        found = {name: {"rounds": n, "spans": self.spans[name]} for name, n in totals if n}
        return {"lying_majority": found}

    def sentences(self) -> list[str]:
        found = self.as_data()["lying_majority"]
        robots = [f"{name} ({counted(each['rounds'], 'round')})" for name, each in found.items()]
        return [f"Heard a lying majority: {listing(robots, 6)}."] if robots else []

    def close(self) -> None:
        if self._table:
            self._table.close()

    def _add(self, block: Block, links: LinkState) -> None:
        rounds, names, is_up = block.rounds, self.scenario.robots, links.age == 0
        masks = (is_up, links.counts, self._lies(rounds, links))
        up, counting, lying = map(self._links.per_listener, masks)
        is_seen = ~np.isnan(block.states[:, :, 0])
        rows, robots = np.nonzero(is_seen)
        cells = (each[rows, robots].tolist() for each in (up, counting, lying))
        if self._table:
            named = [names[robot] for robot in robots]
            self._table.write_rows(zip(rounds[rows].tolist(), named, *cells, strict=True))
        levels = links.counts * (1.0 + is_up)
        self._rows.extend(np.column_stack([rounds, levels[:, self._shown]]))
        is_outvoted = is_seen & self._is_compliant & (lying > 0) & (2 * lying >= counting)
        self._rounds_outvoted += is_outvoted.sum(axis=0)
        for row, robot in np.argwhere(is_outvoted).tolist():
            self._extend(self.spans.setdefault(names[robot], []), int(rounds[row]))

    def _lies(self, rounds: Integers, links: LinkState) -> Mask:
        """The links that counted with a value which a disruptor gave while it acted."""
        lies, is_usable = np.zeros_like(links.counts), np.isfinite(links.age)
        given_in = rounds[:, np.newaxis] - np.where(is_usable, links.age, 0).astype(np.int64)
        for name, disruption in self.scenario.disruptors.items():
            own = self._links.senders == self.scenario.robots.index(name)
            lies[:, own] = disruption.acts_in(given_in[:, own])
        return lies & is_usable & links.counts

    @staticmethod
    def _extend(spans: list[list[int]], number: int) -> None:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        elif len(spans) < _MOST_SPANS:
            spans.append([number, number])
