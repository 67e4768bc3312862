"""What a fleet in lock-step is to agree on: its initial values, or each round's readings."""

from collections.abc import Iterator, Sequence

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import circle
from oddic_ros.protocol.links import LinkState
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.wheels import Wheels

_READINGS_AT_ONCE = 2_000_000


class Inputs:
    """A fleet that only agrees has none but its initial values."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._initial = np.array([each.initial[name] for each in scenarios for name in each.robots])
        self._scenario = scenarios[0]

    def first(self) -> Floats:
        """The (robots, stages, coordinates) values of round 0."""
        return circle.wrapped(self._initial, self._scenario.angles)[:, np.newaxis]

    def add(self, _number: int, _values: Floats, _used: Mask, _links: LinkState | None, /) -> None:
        """Write what is new in this round into the values that the rule gave over those links."""

    def steer(self, wheels: Wheels, _earlier: Floats, values: Floats, robots: Mask, /) -> None:
        """Tell these robots' drivers where to go."""
        for robot in np.flatnonzero(robots).tolist():
            wheels.aim(robot, values[robot, -1].tolist())


class Sensors(Inputs):
    def __init__(self, scenarios: Sequence[Scenario], lag: int) -> None:
        super().__init__(scenarios)
        self._readings, self._lag = self._read(scenarios), lag

    def first(self) -> Floats:
        return np.repeat(next(self._readings)[:, np.newaxis], self._lag + 1, axis=1)

    def add(self, _number: int, values: Floats, _used: Mask, _links: LinkState | None, /) -> None:
        values[:, 0] = next(self._readings)

    def _read(self, scenarios: Sequence[Scenario]) -> Iterator[Floats]:
        size = min(max(_READINGS_AT_ONCE // self._initial.size, 1), 2000)
        # A search runs one scenario many times side by side.
        distinct = {id(each): each for each in scenarios}
        for rounds in self._scenario.rounds_in_parts(size):
            read = {key: each.readings(rounds) for key, each in distinct.items()}
            readings = np.concatenate([read[id(each)] for each in scenarios], axis=1)
            yield from circle.wrapped(readings, self._scenario.angles)
