"""A disruptor's rounds. It keeps time like any robot, so that its values land where they should."""

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.neighbourhood import Neighbourhood
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing


class DisruptorRounds(Rounds):
    def __init__(
        self, disruption: Disruption, neighbourhood: Neighbourhood, timing: Timing, member: Member
    ) -> None:
        super().__init__(neighbourhood, timing, member)
        self._disruption = disruption

    def receive_parsed(self, sender: int, message: State | Fault, now: float) -> Fault | None:
        if sender >= self.neighbourhood.in_degree and isinstance(message, State):
            if not message.round:
                return None
            # Filed one round early, a watched value is awaited before the lie that answers it.
            message = State(message.round - 1, message.value)
        return super().receive_parsed(sender, message, now)

    def poll(self, now: float) -> list[State]:
        states = super().poll(now)
        return states and [
            state for state in states if not self._disruption.is_silent_in(state.round)
        ]
