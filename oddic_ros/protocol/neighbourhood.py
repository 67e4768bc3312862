"""Which in-neighbours count in a step, and with what value.

- One that has been forgotten does not count, nor does one with no link within the window.
- One that counts gives its latest value of the window. With none, the robot's own stands in, so a
  link that drops never gives liars a larger share.
- With fewer than the rule's minimum left, the robot steps as if it heard nobody.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.rule import Rule
from oddic_ros.protocol.convoy.guide import Guide, Part
from oddic_ros.protocol.links import Links
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import State
from oddic_ros.protocol.payload import Payload, Tracker
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.wire import STAGES
from oddic_ros.settings import Vector

OnStep = Callable[[int, Sequence[State | None], Sequence[bool] | None], None]


class Neighbourhood:
    def __init__(self, payload: Payload, in_degree: int, links: Links | None = None) -> None:
        payload.regroup(in_degree)
        self.payload = payload
        self.guide = payload if isinstance(payload, Guide) else None
        self.navigator = self.guide.navigator if self.guide else None
        self.links = links
        self.in_degree = in_degree
        self.fewest = int(fewest_that_count(payload.rule, in_degree))
        # By index: those that counted in the latest step, and those that the rule was given.
        self.counted = self.used = self._everyone = tuple(range(in_degree))
        self.in_range: Sequence[bool] = [False] * in_degree
        # If who counts can change, it is told of each step: the round, the states and `remembered`.
        self.on_step: OnStep | None = None
        self._kept: list[State | None] = [None] * in_degree

    @property
    def is_too_small(self) -> bool:
        return len(self.counted) < self.fewest

    def step(
        self,
        own: State,
        next_round: int,
        heard: Sequence[State | None],
        remembered: Sequence[bool] | None,
        now: float,
    ) -> tuple[Vector, Sequence[bool]]:
        """As a payload's step. Those that a liar watches come last in `heard`, and all count."""
        if self.links is None and remembered is None:
            return self.payload.step(own, next_round, heard, now)
        counted = self._everyone
        if self.links:
            heard, counted = self._over_links(self.links, own.round, heard)
        self.counted = tuple(i for i in counted if remembered is None or remembered[i])
        if self.on_step:
            self.on_step(own.round, heard, remembered)
        if (used := () if self.is_too_small else self.counted) != self.used:
            self.used = used
            self.payload.regroup(len(used))
        given = [*used, *range(self.in_degree, len(heard))]
        value, filtered = self.payload.step(own, next_round, [heard[i] for i in given], now)
        left_out = dict(zip(given, filtered, strict=True))
        return value, [left_out.get(index, False) for index in range(len(heard))]

    def _over_links(
        self, links: Links, number: int, heard: Sequence[State | None]
    ) -> tuple[list[State | None], tuple[int, ...]]:
        is_heard = np.array([each is not None for each in heard[: self.in_degree]], dtype=bool)
        counts, ages = links.advance(number, is_heard, np.array(self.in_range, dtype=bool))
        values = list(heard)
        for index, age in enumerate(ages.tolist()):
            if not age:
                self._kept[index] = heard[index]
            values[index] = self._kept[index] if age < math.inf else None
        return values, tuple(np.flatnonzero(counts).tolist())


def neighbourhood_of(
    rule: Rule,
    member: Member,
    source: Readings | Part | None = None,
    links: Links | None = None,
    disruption: Disruption | None = None,
    watched: int = 0,
) -> Neighbourhood:
    """The last `watched` of the member's in-neighbours are the robots that a liar watches."""
    in_degree, dimension = len(member.in_neighbours) - watched, len(member.initial)
    payload: Payload
    if isinstance(source, Part):
        payload = Guide(rule, source, member.initial, in_degree, disruption)
    elif source:
        messages = MessageFormat(dimension, STAGES, source.stages)
        payload = Tracker(rule, member.angles, messages, disruption, source)
    else:
        payload = Payload(rule, member.angles, MessageFormat(dimension), disruption)
    return Neighbourhood(payload, in_degree, links)


def fewest_that_count(rule: Rule, in_degree: Any) -> Any:
    """For one robot, or an array of them.

    One that never had its rule's minimum may still relay, as long as it has them all.
    """
    return np.minimum(rule.fewest_neighbours, in_degree)
