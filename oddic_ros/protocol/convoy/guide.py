"""The payload of a convoy: `[lag, stage 0, ..., stage lag, plan]`.

A follower has no reading, so in each consensus it waits for a value that is vouched for. The
compliant leaders all read the same, and then that is the only such value, whatever liars say.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import SettingError
from oddic_ros.protocol.convoy.course import Course, course_after
from oddic_ros.protocol.convoy.navigator import Navigator
from oddic_ros.protocol.convoy.plan import PLAN_WIDTH, Plan, elected
from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.protocol.convoy.settings import Briefing, Convoy
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import Fault, State, is_sound
from oddic_ros.protocol.payload import Tracker
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.timing import Timing
from oddic_ros.protocol.wire import CONVOY
from oddic_ros.settings import Vector


class Part(NamedTuple):
    """A robot's part in a convoy. Only a leader has a navigator."""

    convoy: Convoy
    seconds_a_round: float
    navigator: Navigator | None

    @classmethod
    def given(cls, convoy: Convoy, briefing: Briefing | None, timing: Timing) -> "Part":
        seconds = timing.seconds_a_round
        return cls(convoy, seconds, Navigator(convoy, briefing, seconds) if briefing else None)


class Guide(Tracker):
    def __init__(
        self, rule: Rule, part: Part, initial: Vector, in_degree: int, disruption: Disruption | None
    ) -> None:
        if len(initial) != 2:
            raise SettingError("initial", "a convoy agrees on x and y; write 2 numbers")
        self._convoy, self._seconds, self.navigator = part
        layout = part.convoy.stages
        route = Readings(part.convoy.tracking, (0.0,) * layout.dimension, (), self._reading)
        super().__init__(rule, (), MessageFormat(2, CONVOY, layout), disruption, route)
        self.readings, self.needs_nobody = None, bool(self.navigator) and not in_degree
        self._initial: Vector = initial
        self._has_begun = False
        self._adopted = Plan()
        self._earlier: Vector = ()

    def parse(self, data: Sequence[float], /) -> State | Fault:
        parsed, plan = self.messages.parse(data), data[-PLAN_WIDTH:]
        if isinstance(parsed, Fault):
            return parsed
        return State(parsed.round, (*parsed.value, *plan)) if is_sound(plan) else Fault.BAD_VALUE

    def proposing(self, value: Vector, /) -> Vector:
        """A proposal is only where the robot stands until it has heard of the route."""
        if self._has_begun:
            return ()
        self._initial = value
        lag, navigator = self._stages.lag, self.navigator
        stages = navigator.first_stages() if navigator else [self._no_value] * (lag + 1)
        return (*self._standing_in((float(lag), *(x for each in stages for x in each))), *Plan())

    def first(self, proposed: Vector | None, _now: float, /) -> Vector | None:
        self._has_begun = proposed is not None
        return proposed

    def step(
        self, own: State, next_round: int, heard: Sequence[State | None], now: float, /
    ) -> tuple[Vector, Sequence[bool]]:
        vote = self._vote(own, next_round, heard[: self._in_degree])
        stages, filtered = super().step(
            _without_plan(own), next_round, [each and _without_plan(each) for each in heard], now
        )
        is_lying = self.disruption is not None and self.disruption.acts_in(next_round)
        if self.navigator and self.needs_nobody and not is_lying:
            stages = (*stages[: -self._stages.dimension], *self.navigator.value_in(next_round))
        if next_round < self._stages.lag:
            stages = self._standing_in(stages)
        self._earlier = own.value[:-PLAN_WIDTH]
        return (*stages, *(Plan() if is_lying else vote)), filtered

    def output(self, payload: Vector, /) -> Vector | None:
        posture = super().output(payload[:-PLAN_WIDTH])
        return posture and posture[:2]

    def course(self, latest: Vector) -> Course | None:
        stages = latest[:-PLAN_WIDTH]
        return course_after(self._earlier or stages, stages, self._stages.dimension, self._seconds)

    def _reading(self, round_number: int) -> Vector | None:
        return self.navigator.reading(round_number) if self.navigator else None

    def _standing_in(self, stages: Vector) -> Vector:
        """The last stage is never stepped, so no other robot takes this up."""
        if not math.isnan(stages[-1]):
            return stages
        dimension = self._stages.dimension
        return (*stages[:-dimension], *Posture(*self._initial)[:dimension])

    def _vote(self, own: State, next_round: int, heard: Sequence[State | None]) -> Plan:
        standing, voters = self._adopted, [own, *heard]
        if next_round <= own.round:
            # The others may have started a new run, in which no earlier plan holds.
            standing, voters = Plan(), voters[1:]
        votes = (Plan(*each.value[-PLAN_WIDTH:]) for each in voters if each)
        adopted = elected(votes, standing, self._convoy.max_faults)
        is_new, self._adopted = adopted != self._adopted, adopted
        if not self.navigator:
            return adopted
        if next_round != own.round + 1:
            self.navigator.skip_to(next_round)
        if is_new:
            self.navigator.adopt(adopted)
        return self.navigator.proposal(next_round) or adopted


def _without_plan(state: State) -> State:
    return State(state.round, state.value[:-PLAN_WIDTH])
