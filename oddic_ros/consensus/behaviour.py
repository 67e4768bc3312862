"""What one member of a fleet publishes next, be it compliant or a disruptor."""

from typing import Protocol

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.rule import Rule


class Behaviour(Protocol):
    def step(self, next_round: int, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        """The value for `next_round`. `heard` is (neighbours, coordinates)."""

    def regroup(self, in_degree: int, /) -> None:
        """Other neighbours count from now on, so the rule starts afresh."""


class Compliant:
    def __init__(self, rule: Rule, angles: Angles) -> None:
        self._rule, self._angles = rule, angles
        self._follower = Follower(rule, angles)

    def regroup(self, _in_degree: int, /) -> None:
        self._follower = Follower(self._rule, self._angles)

    def step(self, _next_round: int, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        return self._follower.step_alone(own, heard, missing)


class Disruptive:
    """After its `in_degree` neighbours, `heard` has the next round's values of those it watches."""

    def __init__(self, disruption: Disruption, rule: Rule, angles: Angles, in_degree: int) -> None:
        self._disruption = disruption
        self._rule, self._angles = rule, angles
        self._voice = disruption.voice_among(angles) if isinstance(disruption, Attack) else None
        self.regroup(in_degree)

    def regroup(self, in_degree: int, /) -> None:
        self._follower = Follower(self._rule, self._angles)
        self._in_degree = in_degree

    def step(self, next_round: int, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        disruption, count = self._disruption, self._in_degree
        missing = np.zeros((len(heard), 1), dtype=bool) if missing is None else missing
        value = own
        if not disruption.ignores_the_rule:
            value = self._follower.step_alone(own, heard[:count], missing[:count]).value
        if disruption.acts_in(next_round):
            watched = heard[count:][~missing[count:, 0]]
            if isinstance(disruption, Signal):
                value = disruption.published(np.array([next_round]))[0]
            elif self._voice and len(watched):
                value = self._voice(next_round, watched[np.newaxis])[0]
        return Step(value)
