"""The synchronous algorithm for a fleet that tracks."""

from collections.abc import Iterator

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle
from oddic_ros.consensus.disruptions import Attack
from oddic_ros.consensus.pipeline import Pipeline, StageLiar
from oddic_ros.consensus.stages import Stages, Tracking
from oddic_ros.plugins.blame import PluginError
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.lockstep import last_round

_VALUES_A_STEP = 100_000
_STATES_A_BLOCK = 200_000
_READINGS_AT_ONCE = 2_000_000


class _Fleet:
    def __init__(self, scenario: Scenario, tracking: Tracking) -> None:
        self.layout = layout = Stages(tracking.lag, scenario.dimension)
        self._stages = self._published = np.empty((0, *layout.shape))
        self._groups = []
        for table in scenario.by_in_degree(scenario.robots):
            parts = min(-(-table.size * layout.width // _VALUES_A_STEP), len(table))
            for part in np.array_split(table, parts):
                pipeline = Pipeline(scenario.rule, tracking, scenario.angles, part.shape[1] - 1)
                self._groups.append((part[:, 0], part[:, 1:].T, pipeline))
        column = {name: index for index, name in enumerate(scenario.robots)}
        self._liars = []
        for name, disruption in scenario.disruptors.items():
            names = disruption.watched(scenario.compliant) if isinstance(disruption, Attack) else ()
            liar, watched = StageLiar(disruption, scenario.angles), [column[each] for each in names]
            self._liars.append((column[name], disruption, liar, watched))

    def play(self, round_number: int, readings: Floats) -> Floats:
        """Each robot's message, packed; all NaN if it sent none."""
        stages = np.repeat(readings[:, np.newaxis], self.layout.lag + 1, axis=1)
        for robots, heard, pipeline in self._groups if round_number else ():
            inputs = self._stages[robots], self._published[heard], readings[robots]
            stages[robots] = pipeline.step(*inputs)
        for robot, _, liar, watched in self._liars:
            stages[robot] = liar.published(round_number, stages[robot], stages[watched])
        rows = self.layout.pack(stages)
        rows[[robot for robot, how, *_ in self._liars if how.is_silent_in(round_number)]] = np.nan
        self._stages, self._published = stages, self.layout.unpack(rows)
        return rows


def stream(scenario: Scenario, tracking: Tracking) -> Iterator[Block]:
    """The packed stages, a block at a time, so that memory does not grow with the run's length."""
    fleet, robots = _Fleet(scenario, tracking), len(scenario.robots)
    layout = fleet.layout
    size = min(max(_STATES_A_BLOCK // (robots * layout.width), 1), 500)
    readings = _readings(scenario)
    for rounds in _in_parts(last_round(scenario), size):
        block = Block(rounds, np.empty((len(rounds), robots, layout.width)))
        for row, number in enumerate(rounds.tolist()):
            try:
                block.states[row] = fleet.play(number, next(readings))
            except PluginError:
                yield block.part(slice(row))
                raise
        yield block


def _readings(scenario: Scenario) -> Iterator[Floats]:
    size = min(_READINGS_AT_ONCE // (len(scenario.robots) * scenario.dimension), 2000)
    for rounds in _in_parts(last_round(scenario), size):
        yield from circle.wrapped(scenario.readings(rounds), scenario.angles)


def _in_parts(last: int, size: int) -> Iterator[Integers]:
    return (np.arange(first, min(first + size, last + 1)) for first in range(0, last + 1, size))
