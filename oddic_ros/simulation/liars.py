"""The disruptors of a batch of fleets, whose robots are numbered one fleet after another."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal, Voice
from oddic_ros.consensus.stage_liar import answers, with_lies
from oddic_ros.scenario.model import Scenario


class _Gang(NamedTuple):
    """Liars that say the same in each fleet."""

    attack: Attack
    voice: Voice
    watched: Integers  # (fleets, robots)
    liars: Integers
    fleet_of_liar: Integers

    @classmethod
    def of(
        cls, attack: Attack, voice: Voice, fleets: Sequence[tuple[list[int], list[int]]]
    ) -> "_Gang":
        watched, liars = zip(*fleets, strict=True)
        fleet_of_liar = np.repeat(np.arange(len(fleets)), [len(each) for each in liars])
        return cls(attack, voice, np.array(watched), np.concatenate(liars), fleet_of_liar)


class Liars:
    def __init__(self, scenarios: Sequence[Scenario], voices: Mapping[str, Voice]) -> None:
        """A disruptor that has one of the `voices` says what that does, in every round."""
        alike: dict[Disruption, list[int]] = defaultdict(list)
        fleets: dict[tuple[Attack, int, str], list[tuple[list[int], list[int]]]] = defaultdict(list)
        self._count, self._dimension = 0, scenarios[0].dimension
        for scenario in scenarios:
            index = {name: self._count + i for i, name in enumerate(scenario.robots)}
            self._count += len(index)
            attackers: dict[tuple[Attack, str], list[int]] = defaultdict(list)
            for name, disruption in scenario.disruptors.items():
                alike[disruption].append(index[name])
                if name in voices:
                    attackers[Attack(), name].append(index[name])
                elif isinstance(disruption, Attack):
                    attackers[disruption, ""].append(index[name])
            for (attack, name), liars in attackers.items():
                watched = [index[each] for each in attack.watched(scenario.compliant)]
                fleets[attack, len(watched), name].append((watched, liars))
        self._signals = {each: liars for each, liars in alike.items() if isinstance(each, Signal)}
        self._crashes = {each: liars for each, liars in alike.items() if each.can_fall_silent}
        self.can_fall_silent = bool(self._crashes)
        self._signallers = np.array([i for each in self._signals.values() for i in each], np.int64)
        self._gangs = [
            _Gang.of(attack, voices.get(name) or attack.voice_among(scenarios[0].angles), rows)
            for (attack, _, name), rows in fleets.items()
        ]

    def plan(self, rounds: Integers, stages: int) -> tuple[Floats, Mask]:
        """For these rounds: the deaf liars' stages, or NaN for the rule's; and who publishes."""
        planned, first = np.empty((len(rounds), len(self._signallers), stages, self._dimension)), 0
        for signal, liars in self._signals.items():
            acts = signal.acts_in(rounds[:, np.newaxis])
            lies = np.where(acts, signal.published(rounds), np.nan)
            planned[:, first : first + len(liars)] = lies.reshape(
                len(rounds), 1, -1, self._dimension
            )
            first += len(liars)
        is_heard = np.ones((len(rounds), self._count), dtype=bool)
        for disruption, liars in self._crashes.items():
            is_heard[:, liars] = [[not disruption.is_silent_in(each)] for each in rounds.tolist()]
        return planned, is_heard

    def lie(self, round_number: int, values: Floats, planned: Floats) -> None:
        """Write the round's lies over the values that the rule gave."""
        if len(planned):
            values[self._signallers] = with_lies(values[self._signallers], planned)
        for attack, voice, watched, liars, fleet_of_liar in self._gangs:
            if attack.acts_in(round_number):
                seen = values.take(watched, axis=0)[..., : self._dimension]
                lies = answers(voice, round_number, seen)[fleet_of_liar]
                values[liars] = with_lies(values[liars], lies)
