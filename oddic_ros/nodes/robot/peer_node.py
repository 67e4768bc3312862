"""What robots and disruptors share: the rounds, wired to state topics and a timer."""

import math
from collections.abc import Sequence
from typing import Any

from std_msgs.msg import Float64, Float64MultiArray, String

from oddic_ros.errors import BadInputError, listing
from oddic_ros.motion import topic_names
from oddic_ros.motion.status import parse_status
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.alarm import make_alarm
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.state_subscriber import StateSubscriber
from oddic_ros.nodes.common.unused_parameters import check_given
from oddic_ros.nodes.robot.diagnostics import Diagnostics
from oddic_ros.nodes.robot.reading_subscriber import FieldSubscriber, ReadingSubscriber
from oddic_ros.nodes.robot.shutdown_linger import ShutdownLinger
from oddic_ros.nodes.robot.state_publisher import SHORTEST_REPORT_INTERVAL, StatePublisher
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import WINDOW, Timing
from oddic_ros.protocol.wire import PROPOSAL
from oddic_ros.scenario.fingerprint import FINGERPRINT
from oddic_ros.settings import Settings, setting


class _Options(Settings):
    has_driver: bool = setting("Tell the driver how long ago the neighbours were heard.", False)
    fingerprint: str = setting(FINGERPRINT, "")


class PeerNode(FleetNode):
    needs_its_sensor = True

    def __init__(self, name: str, awaited_by: Sequence[str] = (), **options: Any) -> None:
        """`awaited_by` has the in-neighbours that count this robot among their `listeners`."""
        super().__init__(name, **options)
        self._awaited_by = awaited_by

    def take_part(self, rounds: Rounds, timing: Timing) -> None:
        options = declare(self, _Options)
        check_given(self)
        self.rounds = rounds
        self.outbox = StatePublisher(self, rounds, timing.history, self.on_settled)
        self._contact: Any = options.has_driver and self.create_publisher(
            Float64, topic_names.CONTACT, 1
        )
        self._contact_reported = -math.inf
        sources = {
            name: f"{topics.beside(self, name)}/{rounds.payload.messages.topic}"
            for name in rounds.member.in_neighbours
        }
        self.inbox = StateSubscriber(
            self,
            [sources[name] for name in rounds.member.in_neighbours],
            topics.best_effort(WINDOW) if timing.lossy else topics.latched(WINDOW),
            rounds.payload.parse,
            self._on_state,
            [sources[name] for name in self._awaited_by],
        )
        listeners = [topics.beside(self, name) for name in rounds.member.listeners]
        self._linger = ShutdownLinger(self, self.outbox.publishers, listeners, timing)
        longest_step = max(timing.period, timing.deadline / 2)
        self.alarm = make_alarm(self, self.advance, longest_step, may_be_late=True)
        self._leaving = False
        # Very fast rounds could outrun the history that a listener gets when it appears.
        self._safe_rounds = WINDOW // 2 if timing.history == WINDOW else math.inf
        links, navigator = rounds.neighbourhood.links, rounds.neighbourhood.navigator
        has_radio = links and links.linking.radio
        self._diagnostics = Diagnostics(
            self,
            rounds,
            self.inbox,
            self.alarm,
            options.fingerprint,
            options.has_driver,
            radio_timeout=timing.startup_timeout if has_radio else 0.0,
        )
        if readings := rounds.readings:
            is_named = readings.tracking.topic or readings.tracking.field
            sensor = (FieldSubscriber if is_named else ReadingSubscriber)(
                self, readings, self.alarm.now, self.advance, rounds.member.wait_for_proposal
            )
            self._diagnostics.sensor = sensor if self.needs_its_sensor else None
        if navigator or has_radio:
            self.create_subscription(
                String, topic_names.STATUS, self._on_driver, topics.best_effort(1)
            )
        if navigator:
            # Only a leader pays for loading its messages.
            from oddic_ros.nodes.robot.goal_subscriber import GoalSubscriber

            GoalSubscriber(self, navigator)
        self.every(1.0, self._each_second)
        heard = listing(rounds.member.in_neighbours, most=6) or "nobody"
        waits = f"; {self._diagnostics.no_proposal}" if rounds.member.wait_for_proposal else ""
        tracks = f", tracking at lag {rounds.readings.tracking.lag}" if rounds.readings else ""
        if rounds.readings and rounds.readings.script:
            tracks += " on the scenario's signal until a reading comes"
        if rounds.neighbourhood.guide:
            tracks = ", as a leader" if navigator else ", as a follower"
        self.get_logger().info(
            f"started under {rounds.payload.rule.title}{tracks}, hearing {heard}{waits}"
        )

    def hear_proposals(self) -> None:
        topics.hear_any_publisher(self, Float64MultiArray, PROPOSAL, self._on_proposal)

    def on_settled(self, state: State) -> None:
        """Called each time that it comes to rest among its neighbours."""

    def is_cut_off(self) -> bool:
        if not self.rounds.neighbours:
            return not any(each.get_subscription_count() for each in self.outbox.publishers)
        return not self.rounds.finished and not self.rounds.hears_enough(self.alarm.now())

    def advance(self) -> None:
        now = self.alarm.now()
        if self.rounds.state.round >= self._safe_rounds:
            self._linger.look_for_listeners()
            if self._linger.expects_listeners:
                self.alarm.ring_by(now + 0.05)
                return
        self.outbox.send(self.rounds.poll(now), now)
        self.alarm.ring_by(self.rounds.wake_at)
        if self.rounds.finished and not self._leaving:
            self._leaving = True
            self.process_context.finished.add(self.get_namespace())
            self.every(0.1, self._try_to_leave)

    def _each_second(self) -> None:
        self.inbox.unmute()
        self._linger.look_for_listeners()
        self._diagnostics.publish(self.alarm.now())

    def _on_proposal(self, message: Float64MultiArray) -> None:
        try:
            self.rounds.propose(message.data)
        except BadInputError as error:
            self.get_logger().warning(f"ignored: {error}", throttle_duration_sec=10.0)
        else:
            self.advance()

    def _on_state(self, sender: int, message: State | Fault) -> Fault | None:
        now = self.alarm.now()
        fault = self.rounds.receive_parsed(sender, message, now)
        if fault is None:
            if self._contact:
                self._report_contact()
            if not self.rounds.surely_waits(now):
                self.advance()
        return fault

    def _on_driver(self, message: String) -> None:
        status, neighbourhood = parse_status(message.data), self.rounds.neighbourhood
        if status and neighbourhood.navigator:
            neighbourhood.navigator.is_stopped = status.is_fleet_stopped
        if status and len(status.in_range) == neighbourhood.in_degree:
            neighbourhood.in_range = [flag == "1" for flag in status.in_range]

    def _report_contact(self) -> None:
        """`agreed` goes on for a deadline after a link is lost, so it cannot time a stop."""
        moment = self.rounds.last_contact(self.alarm.now())
        if moment > self._contact_reported + SHORTEST_REPORT_INTERVAL / 2:
            self._contact_reported = moment
            self._contact.publish(Float64(data=self.alarm.now() - moment))

    def _try_to_leave(self) -> None:
        self._linger.look_for_listeners()
        self.finished = self.finished or self._linger.may_leave()
