"""What one member of a fleet publishes next, be it compliant or a disruptor."""

from typing import Protocol

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.disruptions import Signal
from oddic_ros.consensus.rules import Follower, Rule, Step


class Behaviour(Protocol):
    def step(self, next_round: int, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        """The value for `next_round`. `heard` is (neighbours, coordinates)."""


class Compliant:
    def __init__(self, rule: Rule) -> None:
        self._follower = Follower(rule)

    def step(self, _next_round: int, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        return self._follower.step(own, heard, missing)


class Disruptive:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal

    def step(self, next_round: int, _own: Floats, _heard: Floats, _missing: Mask | None, /) -> Step:
        return Step(self._signal.published(np.array([next_round]))[0])
