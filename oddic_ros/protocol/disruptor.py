"""A disruptor's rounds. It keeps time like any robot, so that its values land where they should."""

from collections.abc import Sequence

from oddic_ros.consensus.behaviour import Disruptive
from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.pipeline import StageLiar
from oddic_ros.consensus.rule import Rule
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.payload import OneValue, Payload, Tracker
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing


class DisruptorRounds(Rounds):
    def __init__(
        self,
        disruption: Disruption,
        rule: Rule,
        timing: Timing,
        member: Member,
        in_degree: int,
        readings: Readings | None = None,
    ) -> None:
        """The member's in-neighbours beyond the first `in_degree` are the robots it watches."""
        payload: Payload = (
            Tracker(rule, member, readings, in_degree, StageLiar(disruption, member.angles))
            if readings
            else OneValue(Disruptive(disruption, rule, member.angles, in_degree), member)
        )
        super().__init__(payload, timing, member)
        self._disruption = disruption
        self._in_degree = in_degree

    def receive(self, sender: int, data: Sequence[float], now: float) -> Fault | None:
        if sender < self._in_degree or not data:
            return super().receive(sender, data, now)
        # Filed one round early, a watched value is awaited before the lie that answers it.
        return super().receive(sender, [data[0] - 1, *data[1:]], now) if data[0] else None

    def poll(self, now: float) -> list[State]:
        states = super().poll(now)
        return [state for state in states if not self._disruption.is_silent_in(state.round)]
