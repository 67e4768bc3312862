"""A disruptor's rounds. It keeps time like any robot, so that its values land where they should."""

from oddic_ros.consensus.method import strict_minority
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.rounds import Rounds


class DisruptorRounds(Rounds):
    def receive_parsed(self, sender: int, message: State | Fault, now: float) -> Fault | None:
        if sender >= self.neighbourhood.in_degree and isinstance(message, State):
            if not message.round:
                return None
            # Filed one round early, a watched value is awaited before the lie that answers it.
            message = State(message.round - 1, message.value)
        return super().receive_parsed(sender, message, now)

    def poll(self, now: float) -> list[State]:
        liar = self.payload.disruption
        return [
            state for state in super().poll(now) if not (liar and liar.is_silent_in(state.round))
        ]

    def _minority_of(self, quorum: int) -> int:
        return strict_minority(quorum)
