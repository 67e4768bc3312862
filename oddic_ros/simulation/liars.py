"""The disruptors of a batch of fleets, whose robots are numbered one fleet after another."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal, Voice
from oddic_ros.scenario.model import Scenario


class _Gang(NamedTuple):
    attack: Attack
    voice: Voice
    watched: Integers  # (fleets, robots)
    liars: Integers
    fleet_of_liar: Integers


class Liars:
    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        alike: dict[Disruption, list[int]] = defaultdict(list)
        fleets: dict[tuple[Attack, int], list[tuple[list[int], list[int]]]] = defaultdict(list)
        self._count = 0
        for scenario in scenarios:
            index = {name: self._count + i for i, name in enumerate(scenario.robots)}
            self._count += len(index)
            attackers: dict[Attack, list[int]] = defaultdict(list)
            for name, disruption in scenario.disruptors.items():
                (
                    attackers[disruption] if isinstance(disruption, Attack) else alike[disruption]
                ).append(index[name])
            for attack, liars in attackers.items():
                watched = [index[name] for name in attack.watched(scenario.compliant)]
                fleets[attack, len(watched)].append((watched, liars))
        self._signals = {each: liars for each, liars in alike.items() if isinstance(each, Signal)}
        self._crashes = {each: liars for each, liars in alike.items() if each.can_fall_silent}
        self._signallers = np.array(
            [i for liars in self._signals.values() for i in liars], np.int64
        )
        self._gangs = [
            _Gang(
                attack,
                attack.voice_among(scenarios[0].angles),
                np.array([watched for watched, _ in rows]),
                np.concatenate([liars for _, liars in rows]),
                np.repeat(np.arange(len(rows)), [len(liars) for _, liars in rows]),
            )
            for (attack, _), rows in fleets.items()
        ]

    def plan(self, rounds: Integers, dimension: int) -> Floats:
        """What the deaf liars publish in these rounds; NaN while one follows the rule."""
        planned: list[Floats] = [np.empty((len(rounds), 0, dimension))]
        for signal, liars in self._signals.items():
            values = np.where(
                signal.acts_in(rounds[:, np.newaxis]), signal.published(rounds), np.nan
            )
            planned.append(np.repeat(values[:, np.newaxis], len(liars), axis=1))
        return np.concatenate(planned, axis=1)

    def lie(self, round_number: int, states: Floats, planned: Floats) -> None:
        """Write the round's lies over the states that the rule gave."""
        states[self._signallers] = np.where(np.isnan(planned), states[self._signallers], planned)
        for attack, voice, watched, liars, fleet_of_liar in self._gangs:
            if attack.acts_in(round_number):
                states[liars] = voice(round_number, states[watched])[fleet_of_liar]

    def silent(self, round_number: int) -> Mask | None:
        down = [liars for each, liars in self._crashes.items() if each.is_silent_in(round_number)]
        if not down:
            return None
        silent = np.zeros(self._count, dtype=bool)
        silent[np.concatenate(down)] = True
        return silent
