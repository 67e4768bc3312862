"""What one member of a fleet publishes next, be it compliant or a disruptor."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal
from oddic_ros.consensus.lone import LoneFollower, Move
from oddic_ros.consensus.rule import Rule
from oddic_ros.settings import Vector


class Behaviour:
    """That of a compliant robot."""

    def __init__(self, rule: Rule, angles: Angles, in_degree: int, dimension: int) -> None:
        self._rule, self._angles, self._dimension = rule, angles, dimension
        self.regroup(in_degree)

    @property
    def trust(self) -> list[float]:
        return self._follower.trust

    def regroup(self, in_degree: int) -> None:
        """Other neighbours count from now on, so the rule starts afresh."""
        self._follower = LoneFollower(self._rule, self._angles, in_degree, self._dimension)
        self._in_degree = in_degree

    def step(self, _next_round: int, own: Vector, heard: Sequence[Vector | None], /) -> Move:
        return self._follower.step(own, heard)


class Disruptive(Behaviour):
    """After its `in_degree` neighbours, `heard` has the next round's values of those it watches."""

    def __init__(
        self, disruption: Disruption, rule: Rule, angles: Angles, in_degree: int, dimension: int
    ) -> None:
        super().__init__(rule, angles, in_degree, dimension)
        self._disruption = disruption
        self._voice = disruption.voice_among(angles) if isinstance(disruption, Attack) else None

    @property
    def trust(self) -> list[float]:
        return []

    def step(self, next_round: int, own: Vector, heard: Sequence[Vector | None], /) -> Move:
        disruption, count = self._disruption, self._in_degree
        value = own
        if not disruption.ignores_the_rule:
            value, _ = self._follower.step(own, heard[:count])
        if disruption.acts_in(next_round):
            if isinstance(disruption, Signal):
                value = tuple(disruption.published(np.array([next_round]))[0].tolist())
            elif self._voice and (watched := [each for each in heard[count:] if each]):
                value = tuple(self._voice(next_round, np.array([watched]))[0].tolist())
        return value, [False] * len(heard)
