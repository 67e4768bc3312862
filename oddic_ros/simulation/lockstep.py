"""The synchronous algorithm, for one fleet or many side by side. Every feature is an input to it.

In each round the rule steps, sensors or leaders add what is new, liars write over their values,
wheels move, and the links say who counts in the next step. Cost is linear in links times rounds.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.disruptions import Voice
from oddic_ros.plugins.blame import PluginError
from oddic_ros.protocol.links import LinkState
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.inputs import Inputs, Sensors
from oddic_ros.simulation.leaders import Leaders
from oddic_ros.simulation.liars import Liars
from oddic_ros.simulation.links import FleetLinks, LinkTable
from oddic_ros.simulation.step import FleetStep
from oddic_ros.simulation.wheels import Wheels

_VALUES_A_BLOCK = 200_000
_MOST_ROUNDS_A_BLOCK = 2000


def batch_key(scenario: Scenario) -> Hashable:
    """Fleets with the same key, and no wheels, can run side by side."""
    changes = scenario.changes
    links = changes and (changes.window, changes.every, changes.drop, len(changes.schedule))
    messages = scenario.message_format, scenario.staging, scenario.angles
    return scenario.rule, scenario.timing, len(scenario.robots), messages, links


class Lockstep:
    def __init__(
        self,
        scenarios: Sequence[Scenario],
        wheels: Wheels | None = None,
        voices: Mapping[str, Voice] | None = None,
        on_round: Callable[[int], None] = lambda _: None,
    ) -> None:
        """The robots are numbered one fleet after another. Only a lone fleet can have wheels."""
        self._scenario = scenario = scenarios[0]
        table = LinkTable.of(scenarios)
        self._links = FleetLinks(scenarios, table) if scenario.can_regroup else None
        self._liars = Liars(scenarios, voices or {})
        self._inputs = _inputs_of(scenarios, table)
        self._step = FleetStep(scenario, table, np.concatenate([_stepping(s) for s in scenarios]))
        self._wheels, self._on_round = wheels, on_round
        # What each robot has, and what it published: the same, unless it was silent.
        self._own = self._published = self._inputs.first()
        self._link_state: LinkState | None = None

    def blocks(self) -> Iterator[Block]:
        """The whole run, in parts, so that memory does not grow with its length."""
        values = max(self._own.size, len(self._links.table.senders) if self._links else 0)
        size = min(_VALUES_A_BLOCK // values, _MOST_ROUNDS_A_BLOCK)
        wheels, period = self._wheels, self._scenario.timing.period
        size = min(size, int(wheels.seconds_a_block / period)) if wheels else size
        for rounds in self._scenario.rounds_in_parts(max(size, 1)):
            yield from wheels.catch_up(float(rounds[0] * period)) if wheels else ()
            yield from self._block(rounds)

    def _block(self, rounds: Integers) -> Iterator[Block]:
        """If a plug-in fails, the rounds before that still come."""
        values, played = np.empty((len(rounds), *self._own.shape)), 0
        points = np.empty(values.shape[:2], dtype=complex) if self._wheels else None
        links = self._links.empty(len(rounds)) if self._links else None
        (lies, is_heard), failure = self._liars.plan(rounds, values.shape[2]), None
        try:
            for row, number in enumerate(rounds.tolist()):
                self._play(number, values[row], lies[row], is_heard[row])
                played += 1
                self._on_round(number)
                if links and self._link_state:
                    links.counts[row], links.age[row] = self._link_state
                if self._wheels and points is not None:
                    points[row] = self._wheels.points
        except PluginError as error:
            failure = error
        states = self._scenario.message_format.pack(values)
        if self._liars.can_fall_silent:
            states = np.where(is_heard[..., np.newaxis], states, np.nan)
        block = Block(rounds, states, None, points, links).part(slice(played))
        yield block._replace(driving=self._wheels.take_steps() if self._wheels else ())
        if failure:
            raise failure

    def _play(self, number: int, own: Floats, planned_lies: Floats, is_heard: Mask) -> None:
        """Fill `own` with what each robot has in this round."""
        earlier, wheels = self._own, self._wheels
        if number:
            self._step(earlier, self._published, self._link_state, own)
            self._inputs.add(number, own, self._step.used, self._link_state)
            self._liars.lie(number, own, planned_lies)
        else:
            own[:] = earlier
        self._own = self._published = own
        if self._liars.can_fall_silent:
            self._published = np.where(is_heard[:, np.newaxis, np.newaxis], own, np.nan)
        if wheels:
            wheels.drive_until(number * self._scenario.timing.period)
            self._inputs.steer(wheels, earlier, own, is_heard & ~self._step.is_too_small)
        if self._links:
            points = wheels.points if wheels else None
            self._link_state = self._links.advance(number, is_heard, points)


def simulate_batch(scenarios: Sequence[Scenario]) -> Floats:
    """The (fleets, rounds + 1, robots, width) states of fleets with one `batch_key`."""
    states = np.concatenate([block.states for block in Lockstep(scenarios).blocks()])
    return states.reshape(len(states), len(scenarios), -1, states.shape[-1]).swapaxes(0, 1)


def _inputs_of(scenarios: Sequence[Scenario], table: LinkTable) -> Inputs:
    leaders, tracking = scenarios[0].leaders, scenarios[0].tracking
    if leaders:
        return Leaders(scenarios, leaders.convoy, table)
    return Sensors(scenarios, tracking.lag) if tracking else Inputs(scenarios)


def _stepping(scenario: Scenario) -> list[bool]:
    """With stages, even a liar that never stops keeps some of what the rule gives."""
    liars = {} if scenario.stages else scenario.disruptors
    return [name not in liars or not liars[name].ignores_the_rule for name in scenario.robots]
