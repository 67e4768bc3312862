"""What one member of a fleet publishes next, be it compliant or a disruptor."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal
from oddic_ros.consensus.lone import LoneFollower, Move
from oddic_ros.consensus.rule import Rule
from oddic_ros.settings import Vector


class Behaviour(Protocol):
    def step(self, next_round: int, own: Vector, heard: Sequence[Vector | None], /) -> Move:
        """The value for `next_round`."""

    def regroup(self, in_degree: int, /) -> None:
        """Other neighbours count from now on, so the rule starts afresh."""


class Compliant:
    def __init__(self, rule: Rule, angles: Angles) -> None:
        self._rule, self._angles = rule, angles
        self._follower = LoneFollower(rule, angles)

    def regroup(self, _in_degree: int, /) -> None:
        self._follower = LoneFollower(self._rule, self._angles)

    def step(self, _next_round: int, own: Vector, heard: Sequence[Vector | None], /) -> Move:
        return self._follower.step(own, heard)


class Disruptive:
    """After its `in_degree` neighbours, `heard` has the next round's values of those it watches."""

    def __init__(self, disruption: Disruption, rule: Rule, angles: Angles, in_degree: int) -> None:
        self._disruption = disruption
        self._rule, self._angles = rule, angles
        self._voice = disruption.voice_among(angles) if isinstance(disruption, Attack) else None
        self.regroup(in_degree)

    def regroup(self, in_degree: int, /) -> None:
        self._follower = LoneFollower(self._rule, self._angles)
        self._in_degree = in_degree

    def step(self, next_round: int, own: Vector, heard: Sequence[Vector | None], /) -> Move:
        disruption, count = self._disruption, self._in_degree
        value = own
        if not disruption.ignores_the_rule:
            value = self._follower.step(own, heard[:count]).value
        if disruption.acts_in(next_round):
            if isinstance(disruption, Signal):
                value = tuple(disruption.published(np.array([next_round]))[0].tolist())
            elif self._voice and (watched := [each for each in heard[count:] if each]):
                value = tuple(self._voice(next_round, np.array([watched]))[0].tolist())
        return Move(value, [False] * len(heard))
