"""What a robot's messages carry, one value or stages, and how it makes the next."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.lone import LoneFollower
from oddic_ros.consensus.pipeline import Pipeline
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stage_liar import StageLiar
from oddic_ros.consensus.stages import aged
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.readings import Readings
from oddic_ros.settings import Vector


class Payload:
    """One value. After the neighbours that count, a liar hears those that it watches."""

    # Whether it is worth publishing with no neighbours.
    needs_nobody = False
    # Those of the robot's own sensor.
    readings: Readings | None = None

    def __init__(
        self, rule: Rule, angles: Angles, messages: MessageFormat, disruption: Disruption | None
    ) -> None:
        """Call `regroup` before the first step."""
        rule.require_dimension((messages.stages or messages).dimension)
        self.rule, self.messages = rule, messages
        self.disruption, self._angles = disruption, angles
        self._liar = StageLiar(disruption, angles, messages.dimension) if disruption else None

    @property
    def trust(self) -> list[float]:
        """In each neighbour that the rule was given, if it has a notion of that."""
        return [] if self._liar else self._follower.trust

    def parse(self, data: Sequence[float], /) -> State | Fault:
        return self.messages.parse(data)

    def proposing(self, value: Vector, /) -> Vector:
        """The payload that stands for this value."""
        return value

    def first(self, proposed: Vector | None, _now: float, /) -> Vector | None:
        """The payload of round 0, or None if there is nothing to start from yet."""
        return proposed

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], _now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        """The next payload, and for each neighbour whether the rule left its value out."""
        values, honest = [each and each.value for each in heard], own.value
        if not (self._liar and self.disruption):
            return self._follower.step(honest, values)
        if not self.disruption.ignores_the_rule:
            honest, _ = self._follower.step(honest, values[: self._in_degree])
        watched = np.array([[each] for each in values[self._in_degree :] if each])
        (told,) = self._liar.published(next_round, np.array([honest]), watched).tolist()
        return tuple(told), [False] * len(heard)

    def regroup(self, in_degree: int, /) -> None:
        """Other neighbours count from now on, so the rule starts afresh."""
        self._follower = LoneFollower(self.rule, self._angles, in_degree, self.messages.dimension)
        self._in_degree = in_degree

    def output(self, payload: Vector, /) -> Vector | None:
        """The value that a payload gives its robot's users, or None if that is stale."""
        return payload


class Tracker(Payload):
    """The stages of a robot that tracks."""

    def __init__(
        self,
        rule: Rule,
        angles: Angles,
        messages: MessageFormat,
        disruption: Disruption | None,
        readings: Readings,
    ) -> None:
        super().__init__(rule, angles, messages, disruption)
        self.readings = self._readings = readings
        self._stages = readings.stages
        self._no_value = (math.nan,) * readings.dimension
        self._no_stages = self._in_every_stage(self._no_value)

    @property
    def trust(self) -> list[float]:
        return [] if self._liar else self._pipeline.last_step.least_trust()

    def proposing(self, value: Vector, /) -> Vector:
        self._readings.stand_in(value)
        return self._in_every_stage(value)

    def first(self, proposed: Vector | None, now: float, /) -> Vector | None:
        """So until round `lag`, the output is the consensus on the first readings so far."""
        if proposed is None and not self._readings.received:
            return None
        return self._in_every_stage(self._readings.take(0, now) or self._no_value)

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        reading = self._readings.take(next_round, now) or self._no_value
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
        self._pipeline = Pipeline(self.rule, self._readings.tracking, self._angles, in_degree)
        self._in_degree = in_degree

    def output(self, payload: Vector, /) -> Vector | None:
        value = payload[-self._stages.dimension :]
        return None if math.isnan(value[0]) else value

    def _in_every_stage(self, value: Vector) -> Vector:
        return (float(self._stages.lag), *value * (self._stages.lag + 1))
