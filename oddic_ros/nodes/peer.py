"""What robots and disruptors share: the rounds, wired to state topics and a timer."""

import math
from array import array
from collections.abc import Sequence
from typing import Any

from std_msgs.msg import Float64MultiArray

from oddic_ros.nodes import topics
from oddic_ros.nodes.alarm import make_alarm
from oddic_ros.nodes.farewell import Farewell
from oddic_ros.nodes.inbox import Inbox
from oddic_ros.nodes.parameters import warn_of_misspelt
from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import WINDOW, Timing

_SHORTEST_REPORT_INTERVAL = 0.08


class PeerNode(FleetNode):
    def take_part(self, rounds: Rounds, timing: Timing) -> None:
        warn_of_misspelt(self)
        self.rounds = rounds
        self._message = Float64MultiArray()
        self._state = self.create_publisher(
            Float64MultiArray, "state", topics.latched(timing.history)
        )
        self._agreed = self.create_publisher(Float64MultiArray, "agreed", topics.latched(1))
        self._reported_at = -math.inf
        self._settled = False
        self.inbox = Inbox(
            self,
            [f"{topics.beside(self, name)}/state" for name in rounds.member.in_neighbours],
            topics.best_effort(WINDOW) if timing.lossy else topics.latched(WINDOW),
            self._on_state,
        )
        listeners = [topics.beside(self, name) for name in rounds.member.listeners]
        self._farewell = Farewell(self, self._state, listeners, timing)
        self.alarm = make_alarm(self, self.advance, max(timing.period, timing.deadline / 2))
        self._leaving = False
        # Very fast rounds could outrun the history that a listener gets when it appears.
        self._safe_rounds = WINDOW // 2 if timing.history == WINDOW else math.inf
        self.every(1.0, self.each_second)

    def advance(self) -> None:
        now = self.alarm.now()
        if self.rounds.state.round >= self._safe_rounds and self._farewell.expects_listeners():
            self.alarm.ring_by(now + 0.05)
            return
        states = self.rounds.poll(now)
        for state in states:
            self._publish(self._state, state.as_data())
        self.alarm.ring_by(self.rounds.wake_at)
        if states:
            self._report_agreement(now)
        if self.rounds.finished and not self._leaving:
            self._leaving = True
            self.every(0.1, self._try_to_leave)

    def each_second(self) -> None:
        self.inbox.unmute()
        self._farewell.expects_listeners()

    def _on_state(self, sender: int, data: Sequence[float]) -> Fault | None:
        fault = self.rounds.receive(sender, data, self.alarm.now())
        if fault is None:
            self.advance()
        return fault

    def _report_agreement(self, now: float) -> None:
        rounds = self.rounds
        if now - self._reported_at < _SHORTEST_REPORT_INTERVAL and not rounds.finished:
            return
        was_settled, self._settled = self._settled, rounds.is_settled(now)
        # Silence tells users' nodes, the driver among them, that the value is going stale.
        if rounds.hears_enough(now) or was_settled:
            self._reported_at = now
            data = [float(rounds.state.round), float(self._settled), *rounds.state.value]
            self._publish(self._agreed, data)

    def _publish(self, publisher: Any, data: list[float]) -> None:
        # Making a message costs more than sending it.
        self._message.data = array("d", data)
        publisher.publish(self._message)

    def _try_to_leave(self) -> None:
        self.finished = self.finished or self._farewell.may_leave()
