"""A run over the simulated network, as a monitor with a perfect link to each robot records it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from oddic_ros.arrays import Mask
from oddic_ros.plugins.blame import PluginError
from oddic_ros.protocol.messages import State
from oddic_ros.protocol.neighbourhood import Neighbourhood
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.collator import Collator
from oddic_ros.simulation.links import FleetLinks
from oddic_ros.simulation.network import FaultyNetwork, Life
from oddic_ros.simulation.wheels import Wheels

_STATES_A_BLOCK = 500


class NetworkRun:
    def __init__(self, scenario: Scenario, wheels: Wheels | None) -> None:
        self._scenario, self._wheels = scenario, wheels
        self._column = {name: index for index, name in enumerate(scenario.robots)}
        self._collator = Collator.for_scenario(scenario, 0)
        self._used = _UsedLinks(scenario) if scenario.can_regroup else None

    def blocks(self) -> Iterator[Block]:
        """Each waits for the next, as a round's links are known only once robots step from it."""
        network, collator = FaultyNetwork(self._scenario, on_start=self._on_start), self._collator
        waiting, failure = list[Block](), None
        try:
            for seen, (time, name, state) in enumerate(network.run(), 1):
                if self._wheels:
                    yield from self._wheels.catch_up(time)
                    self._drive(self._wheels, network.alive[name], state, time)
                collator.receive(self._column[name], state.as_data(), time)
                if seen % _STATES_A_BLOCK == 0:
                    collator.online = [each in network.alive for each in self._column]
                    if len((block := collator.release(time)).rounds):
                        yield from map(self._completed, waiting)
                        waiting = [block]
        except PluginError as error:
            failure = error
        yield from map(self._completed, [*waiting, collator.flush()])
        if failure:
            raise failure

    def _on_start(self, life: Life) -> None:
        if self._used:
            neighbourhood = life.rounds.neighbourhood
            neighbourhood.on_step = partial(self._used.note, self._column[life.name], neighbourhood)

    def _completed(self, block: Block) -> Block:
        block = self._used.add_to(block) if self._used else block
        return block._replace(driving=self._wheels.take_steps() if self._wheels else ())

    def _drive(self, wheels: Wheels, life: Life, state: State, time: float) -> None:
        """A robot and its driver exchange their news."""
        robot, neighbourhood = self._column[life.name], life.rounds.neighbourhood
        wheels.drive_until(time)
        self._collator.points = points = wheels.points.tolist()
        if neighbourhood.navigator:
            neighbourhood.navigator.is_stopped = wheels.holds_the_fleet(robot)
        if (reach := self._scenario.radio_range) is not None:
            others = points[:robot] + points[robot + 1 :]
            neighbourhood.in_range = [abs(other - points[robot]) <= reach for other in others]
        if not life.rounds.hears_enough(life.clock(time)):
            return
        if neighbourhood.guide:
            wheels.follow(robot, neighbourhood.guide.course(state.value))
        else:
            wheels.aim(robot, state.value)


class _UsedLinks:
    """The links as each robot had them when it stepped."""

    def __init__(self, scenario: Scenario) -> None:
        self._planned = FleetLinks([scenario])
        self._ends = np.cumsum(self._planned.table.in_degrees)
        self._remembered = np.ones(self._ends[-1], dtype=bool)
        self._steps: dict[int, list[tuple[slice, Mask, Mask, list[float]]]] = defaultdict(list)

    def note(
        self,
        robot: int,
        neighbourhood: Neighbourhood,
        number: int,
        heard: Sequence[State | None],
        remembered: Sequence[bool] | None,
    ) -> None:
        count = neighbourhood.in_degree
        links = slice(self._ends[robot] - count, self._ends[robot])
        counts = np.isin(np.arange(count), neighbourhood.counted)
        ages = [max(number - each.round, 0) if each else math.inf for each in heard[:count]]
        before = self._remembered[links].copy()
        self._remembered[links] = remembered[:count] if remembered else True
        self._steps[number].append((links, counts, before & ~self._remembered[links], ages))

    def add_to(self, block: Block) -> Block:
        """Where a robot took no step, as from the last round, those that it would have had."""
        state = self._planned.follow(block)
        planned = state.counts.copy()
        state.counts[:] &= self._remembered
        for row, number in enumerate(block.rounds.tolist()):
            for links, counts, just_forgotten, ages in reversed(self._steps.pop(number, ())):
                # One that was forgotten during a round is gone from the first that begins after.
                state.counts[row, links] = counts | (just_forgotten & planned[row, links])
                state.age[row, links] = ages
        return block._replace(links=state)
