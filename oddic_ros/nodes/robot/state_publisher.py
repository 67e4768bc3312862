"""What a robot publishes of its rounds: to its neighbours, and to its users."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray

from oddic_ros.motion.topic_names import COURSE
from oddic_ros.nodes.common import topics
from oddic_ros.protocol.messages import State
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.wire import plain_message

SHORTEST_REPORT_INTERVAL = 0.08


class StatePublisher:
    def __init__(
        self, node: Node, rounds: Rounds, history: int, on_settled: Callable[[State], None]
    ) -> None:
        self._rounds, self._on_settled = rounds, on_settled
        # The first is the one that the neighbours hear.
        self.publishers = [
            node.create_publisher(Float64MultiArray, name, topics.latched(history))
            for name in dict.fromkeys([rounds.payload.messages.topic, "state"])
        ]
        self.topic: str = self.publishers[0].topic_name
        self._agreed = node.create_publisher(Float64MultiArray, "agreed", topics.latched(1))
        self._guide = rounds.neighbourhood.guide
        self._course: Any = self._guide and node.create_publisher(Float64MultiArray, COURSE, 1)
        self._reported_at = -math.inf
        # With stages, round 0 has only the robot's own value, which is no news of the fleet.
        self._last_round = 0
        # The latest that `agreed` gave as settled, unless it has since taken that back.
        self._settled: State | None = None

    def send(self, states: Sequence[State], now: float) -> None:
        for state in states:
            self.publishers[0].publish(plain_message(state.as_data()))
            if self._rounds.has_stages and (output := self._rounds.payload.output(state.value)):
                self.publishers[1].publish(plain_message(State(state.round, output).as_data()))
        if not states:
            return
        # A robot may repeat itself while it waits, which makes no reading fresher.
        is_repeat = self._rounds.has_stages and states[-1].round == self._last_round
        self._last_round = states[-1].round
        is_due = now >= self._reported_at + SHORTEST_REPORT_INTERVAL or self._rounds.finished
        if is_due and not is_repeat:
            self._report_agreement(now)

    def _report_agreement(self, now: float) -> None:
        """Silence tells users' nodes, the driver among them, that the value is going stale."""
        rounds, was_settled, output = self._rounds, self._settled, self._rounds.output
        is_outdated = rounds.has_stages and rounds.is_catching_up(now)
        if output is None or is_outdated:
            # The topic is latched, so its last word must not be that all is well.
            self._settled, state = None, was_settled
        else:
            state = State(rounds.state.round, output)
            self._settled = state if rounds.is_settled(now) else None
        if self._settled and not was_settled:
            self._on_settled(self._settled)
        if state and (was_settled or rounds.hears_enough(now)):
            self._reported_at = now
            self._agreed.publish(plain_message([state.round, bool(self._settled), *state.value]))
        course = self._guide.course(rounds.state.value) if self._guide else None
        if course and not is_outdated and rounds.hears_enough(now):
            self._course.publish(plain_message(course))
