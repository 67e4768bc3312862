"""What a robot's messages carry, one value or stages, and how it makes the next."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Protocol

import numpy as np

from oddic_ros.consensus.behaviour import Behaviour
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.pipeline import Pipeline
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stage_liar import StageLiar
from oddic_ros.consensus.stages import Stages, aged
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault, State, parse_stages, parse_state
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.wire import STAGES
from oddic_ros.settings import Vector


class Payload(Protocol):
    # Where the neighbours hear it, and whether it is worth publishing with no neighbours.
    topic: str
    needs_nobody: bool

    @property
    def trust(self) -> list[float]:
        """In each neighbour that the rule was given, if it has a notion of that."""

    def parse(self, data: Sequence[float], /) -> State | Fault: ...

    def proposing(self, value: Vector, /) -> Vector:
        """The payload that stands for this value."""

    def first(self, proposed: Vector | None, now: float, /) -> Vector | None:
        """The payload of round 0, or None if there is nothing to start from yet."""

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        """The next payload, and for each neighbour whether the rule left its value out."""

    def regroup(self, in_degree: int, /) -> None:
        """Other neighbours count from now on, so the rule starts afresh."""

    def output(self, payload: Vector, /) -> Vector | None:
        """The value that a payload gives its robot's users, or None if that is stale."""


class OneValue:
    topic = "state"
    needs_nobody = False

    def __init__(self, behaviour: Behaviour, member: Member) -> None:
        self._behaviour = behaviour
        self._dimension = len(member.initial)

    @property
    def trust(self) -> list[float]:
        return self._behaviour.trust

    def parse(self, data: Sequence[float], /) -> State | Fault:
        return parse_state(data, self._dimension)

    def proposing(self, value: Vector, /) -> Vector:
        return value

    def first(self, proposed: Vector | None, _now: float, /) -> Vector | None:
        return proposed

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], _now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        return self._behaviour.step(next_round, own.value, [each and each.value for each in heard])

    def regroup(self, in_degree: int, /) -> None:
        self._behaviour.regroup(in_degree)

    def output(self, payload: Vector, /) -> Vector | None:
        return payload


class Tracker:
    """After its `in_degree` neighbours, a liar hears the next stages of those that it watches."""

    topic = STAGES
    needs_nobody = False

    def __init__(
        self,
        rule: Rule,
        angles: Angles,
        readings: Readings,
        in_degree: int,
        liar: StageLiar | None = None,
    ) -> None:
        self.readings = readings
        self._stages = Stages(readings.tracking.lag, readings.dimension)
        self._rule, self._angles = rule, angles
        self._liar = liar
        self._no_value = (math.nan,) * readings.dimension
        self._no_stages = self._in_every_stage(self._no_value)
        self.regroup(in_degree)

    @property
    def trust(self) -> list[float]:
        return [] if self._liar else self._pipeline.last_step.least_trust()

    def parse(self, data: Sequence[float], /) -> State | Fault:
        return parse_stages(data, self._stages)

    def proposing(self, value: Vector, /) -> Vector:
        self.readings.stand_in(value)
        return self._in_every_stage(value)

    def first(self, proposed: Vector | None, now: float, /) -> Vector | None:
        """So until round `lag`, the output is the consensus on the first readings so far."""
        if proposed is None and not self.readings.received:
            return None
        return self._in_every_stage(self.readings.take(0, now) or self._no_value)

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        reading = self.readings.take(next_round, now) or self._no_value
        if self._stages.dimension == 1 and not self._liar and next_round == own.round + 1:
            timely = [each.value[1:-1] for each in heard if each and each.round == own.round]
            plain = len(timely) == len(heard) and self._pipeline.step_plainly(
                own.value[1:-1], timely
            )
            if plain:
                return (float(self._stages.lag), *reading, *plain[0]), plain[1]
        return self._step_on_arrays(own, next_round, heard, reading)

    def _step_on_arrays(
        self, own: State, next_round: int, heard: Sequence[State | None], reading: Vector
    ) -> tuple[Vector, Sequence[bool]]:
        layout, count = self._stages, self._in_degree
        rows = [each.value if each else self._no_stages for each in (*heard, own)]
        numbers = np.fromiter(chain.from_iterable(rows), float, len(rows) * layout.width)
        everyone = layout.unpack(numbers.reshape(len(rows), -1))
        for index, each in enumerate(heard):
            if each and each.round != own.round:
                everyone[index] = aged(everyone[index], own.round - each.round)
        if next_round != own.round + 1:
            # These stages are of other rounds' readings, so the robot joins anew, as a relay.
            everyone[:] = np.nan
            self._pipeline.forget()
        readings = np.array([reading])
        (stages,) = self._pipeline.step(everyone[-1:], everyone[:count, np.newaxis], readings)
        filtered = [False] * len(heard)
        if self._liar:
            stages = self._liar.published(next_round, stages, everyone[count:-1])
        else:
            last_heard = everyone[:count, -2].tolist()
            for index, is_left_out in enumerate(self._pipeline.last_step.filtered(last_heard)):
                filtered[index] = is_left_out and not math.isnan(last_heard[index][0])
        return (float(layout.lag), *stages.ravel().tolist()), filtered

    def regroup(self, in_degree: int, /) -> None:
        self._pipeline = Pipeline(self._rule, self.readings.tracking, self._angles, in_degree)
        self._in_degree = in_degree

    def output(self, payload: Vector, /) -> Vector | None:
        value = payload[-self._stages.dimension :]
        return None if math.isnan(value[0]) else value

    def _in_every_stage(self, value: Vector) -> Vector:
        return (float(self._stages.lag), *value * (self._stages.lag + 1))
