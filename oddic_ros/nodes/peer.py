"""What robots and disruptors share: the rounds, wired to state topics and a timer."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from std_msgs.msg import Float64, Float64MultiArray

from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError, listing
from oddic_ros.motion import topic_names
from oddic_ros.nodes import topics
from oddic_ros.nodes.alarm import make_alarm
from oddic_ros.nodes.diagnostics import Diagnostics
from oddic_ros.nodes.farewell import Farewell
from oddic_ros.nodes.inbox import Inbox
from oddic_ros.nodes.parameters import declare
from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.nodes.unused_parameters import check_given
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import WINDOW, Timing
from oddic_ros.scenario.fingerprint import FINGERPRINT
from oddic_ros.settings import Settings, setting

_SHORTEST_REPORT_INTERVAL = 0.08


@dataclass(frozen=True, kw_only=True)
class _Options(Settings):
    has_driver: bool = setting("Tell the driver how long ago the neighbours were heard.", False)
    fingerprint: str = setting(FINGERPRINT, "")


class PeerNode(FleetNode):
    def take_part(self, rounds: Rounds, timing: Timing, rule: Rule) -> None:
        options = declare(self, _Options)
        check_given(self)
        self.rounds = rounds
        self._message = Float64MultiArray()
        self._state = self.create_publisher(
            Float64MultiArray, "state", topics.latched(timing.history)
        )
        self._agreed = self.create_publisher(Float64MultiArray, "agreed", topics.latched(1))
        self._contact: Any = options.has_driver and self.create_publisher(
            Float64, topic_names.CONTACT, 1
        )
        self._reported_at = self._contact_reported = -math.inf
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
        self._diagnostics = Diagnostics(
            self, rounds, self.inbox, rule, self.alarm, options.fingerprint, options.has_driver
        )
        self.every(1.0, self._each_second)
        heard = listing(rounds.member.in_neighbours, most=6) or "nobody"
        waits = "; waiting for a proposal" if rounds.member.wait_for_proposal else ""
        self.get_logger().info(f"started under {rule.title}, hearing {heard}{waits}")

    def hear_proposals(self) -> None:
        topics.hear_any_publisher(self, Float64MultiArray, "proposal", self._on_proposal)

    def on_settled(self) -> None:
        """Called each time that it comes to rest among its neighbours."""

    def is_cut_off(self) -> bool:
        if not self.rounds.neighbours:
            return not self._state.get_subscription_count()
        return not self.rounds.finished and not self.rounds.hears_enough(self.alarm.now())

    def advance(self) -> None:
        now = self.alarm.now()
        if self.rounds.state.round >= self._safe_rounds:
            self._farewell.look_for_listeners()
            if self._farewell.expects_listeners:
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

    def _each_second(self) -> None:
        self.inbox.unmute()
        self._farewell.look_for_listeners()
        self._diagnostics.publish(self.alarm.now())

    def _on_proposal(self, message: Float64MultiArray) -> None:
        try:
            self.rounds.propose(message.data)
        except BadInputError as error:
            self.get_logger().warning(f"ignored: {error}", throttle_duration_sec=10.0)
        else:
            self.advance()

    def _on_state(self, sender: int, data: Sequence[float]) -> Fault | None:
        fault = self.rounds.receive(sender, data, self.alarm.now())
        if fault is None:
            if self._contact:
                self._report_contact()
            self.advance()
        return fault

    def _report_contact(self) -> None:
        """`agreed` goes on for a deadline after a link is lost, so it cannot time a stop."""
        moment = self.rounds.last_contact()
        if moment > self._contact_reported + _SHORTEST_REPORT_INTERVAL / 2:
            self._contact_reported = moment
            self._contact.publish(Float64(data=self.alarm.now() - moment))

    def _report_agreement(self, now: float) -> None:
        rounds = self.rounds
        if now - self._reported_at < _SHORTEST_REPORT_INTERVAL and not rounds.finished:
            return
        was_settled, self._settled = self._settled, rounds.is_settled(now)
        if self._settled and not was_settled:
            self.on_settled()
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
        self._farewell.look_for_listeners()
        self.finished = self.finished or self._farewell.may_leave()
