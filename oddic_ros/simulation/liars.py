"""The disruptors of a batch of fleets."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Signal
from oddic_ros.scenario.model import Scenario


class Liars:
    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._signals: dict[Signal, list[int]] = defaultdict(list)
        robots = ((scenario, name) for scenario in scenarios for name in scenario.robots)
        for index, (scenario, name) in enumerate(robots):
            if isinstance(disruption := scenario.disruptors.get(name), Signal):
                self._signals[disruption].append(index)

    def fill(self, states: Floats, first_round: int) -> None:
        rounds = np.arange(first_round, first_round + len(states))
        for signal, robots in self._signals.items():
            states[:, robots] = signal.published(rounds)[:, np.newaxis]
