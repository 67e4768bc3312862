"""A robot's view of itself and of each neighbour, on `/diagnostics` and in its log."""

import math
import time

from oddic_ros.errors import listing
from oddic_ros.nodes.common.alarm import Alarm
from oddic_ros.nodes.common.diagnostics_publisher import DiagnosticsPublisher, Status
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.state_subscriber import StateSubscriber
from oddic_ros.nodes.common.throttled_log import ThrottledLog
from oddic_ros.nodes.robot.reading_subscriber import ReadingSubscriber
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import ROUNDS_IN_STEP
from oddic_ros.settings import Vector

# Asking the ROS graph is slow, and when nobody subscribes only the log needs the answer.
_CALLS_A_LOOK_UNWATCHED = 5
_FORGET = "the absent count as possible liars unless forget_after is set"
_OUT_OF_RANGE = "waiting for neighbours to come into radio range"


class Diagnostics:
    sensor: ReadingSubscriber | None = None

    def __init__(
        self,
        node: FleetNode,
        rounds: Rounds,
        inbox: StateSubscriber,
        alarm: Alarm,
        fingerprint: str,
        has_driver: bool,
        radio_timeout: float,
    ) -> None:
        self._node = node
        self._alarm = alarm
        self._rounds = rounds
        self._inbox = inbox
        self._rule = rounds.payload.rule
        self._publisher = DiagnosticsPublisher(node)
        self._own_topic = node.resolve_topic_name(rounds.payload.messages.topic)
        self._faults_reported = [0] * len(rounds.neighbours)
        self._calls = 0
        self._last_look: tuple[int, Vector | None] = (0, None)
        self._fingerprint = fingerprint
        # A radio reaches nobody until the driver has found the poses, which takes real time.
        self._radio_awaited_until = time.monotonic() + radio_timeout
        from_where = ", which under measured poses is the driver's first pose" if has_driver else ""
        or_else = " or a reading" if rounds.readings else ""
        self.no_proposal = f"waiting for a proposal{or_else}{from_where}"
        self._log = ThrottledLog(node, "back to normal")
        self._sensor_log = ThrottledLog(node, "the readings are sound")

    def publish(self, now: float) -> None:
        rounds = self._rounds
        self._calls += 1
        is_watched = self._publisher.publisher.get_subscription_count() > 0
        if rounds.state.round and not rounds.neighbourhood.is_too_small:
            self._radio_awaited_until = -math.inf
        under_way = not (rounds.is_starting(now) or self._awaits_radio())
        awaited = None if rounds.finished else self._awaited(now)
        if awaited:
            self._log.wait(awaited)
        if self.sensor and self.sensor.mistake:
            self._sensor_log.update(self.sensor.mistake)
        if rounds.finished or not (is_watched or self._calls % _CALLS_A_LOOK_UNWATCHED == 0):
            return
        problem = self._own_problem(now)
        if under_way:
            self._log.update(problem)
        problem = problem or awaited
        problems = [self._neighbour_problem(index, now) for index in range(len(rounds.neighbours))]
        for index, each in enumerate(problems):
            if each and (under_way or not each.startswith(("absent", "silent"))):
                self._inbox.warn(index, each)
        reading = self.sensor.report() if self.sensor else None
        if reading:
            self._sensor_log.update(reading[0], is_urgent=False)
        if not is_watched:
            return
        facts = {
            "round": rounds.state.round,
            "settled": rounds.is_settled(now),
            "neighbours_present": len(rounds.present(now)),
            "neighbours_configured": len(rounds.neighbours),
            "neighbours_counted": len(rounds.neighbourhood.counted),
            "fingerprint": self._fingerprint,
            **({"stale": rounds.output is None} if rounds.has_stages else {}),
        }
        self._publisher.send(
            ("consensus", problem, facts),
            *([("reading", *reading)] if reading else []),
            *map(self._neighbour_status, range(len(problems)), problems),
            is_grave=under_way,
        )

    def _awaits_radio(self) -> bool:
        return time.monotonic() < self._radio_awaited_until

    def _awaited(self, now: float) -> str | None:
        """What the robot needs before it can get going."""
        rounds = self._rounds
        if not rounds.started:
            problem = self._alarm.problem()
            return f"waiting: {problem}" if problem else self.no_proposal
        if not rounds.is_starting(now):
            return _OUT_OF_RANGE if self._awaits_radio() else None
        names = zip(rounds.member.in_neighbours, rounds.neighbours, strict=True)
        behind = {name: each for name, each in names if each.is_awaited(rounds.state.round)}
        if unheard := [name for name, each in behind.items() if each.latest.round < 0]:
            return f"waiting for {listing(unheard)} to start or be found"
        is_stalled = any(now >= each.absent_from for each in behind.values())
        return f"waiting for {listing(behind)}, held up in turn by others" if is_stalled else None

    def _own_problem(self, now: float) -> str | None:
        rounds, needed = self._rounds, self._rule.fewest_neighbours
        configured = len(rounds.neighbours)
        if (publishers := self._node.publishers_on(self._own_topic)) > 1:
            return f"{publishers} publishers on {self._own_topic}; one may be posing as this robot"
        if problem := self._alarm.problem():
            return problem
        if not rounds.started:
            return self.no_proposal
        if configured < needed:
            return (
                f"too few neighbours to move: {self._rule.title} needs {needed}, has {configured}"
            )
        if rounds.neighbourhood.is_too_small:
            left = len(rounds.neighbourhood.counted)
            return f"too few neighbours count: {self._rule.title} needs {needed}, has {left}"
        remedy = "" if rounds.forgets else f"; {_FORGET}"
        if not rounds.hears_enough(now):
            return f"too few neighbours: hears {len(rounds.present(now))} of {configured}{remedy}"
        if rounds.output is None and rounds.neighbourhood.guide:
            return "the output is stale: too few neighbours vouch for the leaders' route"
        if rounds.output is None:
            return "the output is stale: too few neighbours have readings, or can vouch for a value"
        return f"stalled while neighbours are absent{remedy}" if self._is_stalled(now) else None

    def _is_stalled(self, now: float) -> bool:
        """Whether it has stood apart from its neighbours since the last look."""
        rounds, (number, value) = self._rounds, self._last_look
        self._last_look = rounds.state.round, rounds.output
        is_whole = len(rounds.present(now)) == len(rounds.neighbours)
        if rounds.forgets or rounds.payload.disruption or is_whole:
            return False
        if rounds.state.round <= number + ROUNDS_IN_STEP or not (value and rounds.output):
            return False
        is_still = math.dist(value, rounds.output) <= rounds.member.tolerance
        return is_still and not rounds.is_settled(now)

    def _neighbour_problem(self, index: int, now: float) -> str | None:
        neighbour = self._rounds.neighbours[index]
        faults = neighbour.tally.faults.total()
        new_faults, self._faults_reported[index] = faults - self._faults_reported[index], faults
        is_heard = now < neighbour.absent_from or new_faults > 0
        problem = self._inbox.problem_with(index, is_heard=is_heard)
        return problem or ("sending malformed messages" if new_faults else None)

    def _neighbour_status(self, index: int, problem: str | None) -> Status:
        neighbour = self._rounds.neighbours[index]
        tally = neighbour.tally
        facts: dict[str, object] = {
            "latest_round": neighbour.latest.round,
            "heard": tally.heard,
            "late": tally.late,
            "missed": tally.missed,
            "filtered": tally.filtered,
            "filtered_last_round": neighbour.was_filtered,
            "malformed": tally.faults.total(),
            **{f"malformed.{fault.name.lower()}": count for fault, count in tally.faults.items()},
        }
        used, trust = self._rounds.neighbourhood.used, self._rounds.payload.trust
        if trust and index in used:
            facts["trust"] = round(trust[used.index(index)], 2)
        return f"neighbour {self._rounds.member.in_neighbours[index]}", problem, facts
