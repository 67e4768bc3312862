"""One robot's rounds. `f` is the largest minority of its in-neighbours that still count.

- A round ends when its period is over and every neighbour's value for it has come. On a healthy
  network nothing else happens, so the values are those of the synchronous algorithm.
- A neighbour that is late spends its patience, at most one deadline. With none left it is not
  waited for. Each round earns patience back, too slowly to slow the fleet.
- In the first `startup_rounds`, a delay may come from a robot that has not started yet, however
  far away. So patience is not spent until the start-up timeout.
- A missing value is replaced by that neighbour's latest or, if it is absent, by the robot's own.
  Either way liars never gain a larger share.
- Only more than `f` neighbours, and so at least one compliant one, can move time. When that many
  are ahead the robot catches up: round by round while it has their values, else in one jump.
  When that many are behind it waits for them, and goes back to their round if that takes too long.
- A neighbour always counts, unless it has been silent for `forget_after`.
"""

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.consensus.circle import wrapped_vector
from oddic_ros.consensus.method import strict_minority
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault, State, is_sound
from oddic_ros.protocol.neighbour import Neighbour
from oddic_ros.protocol.neighbourhood import Neighbourhood
from oddic_ros.protocol.timing import ROUNDS_IN_STEP, WINDOW, Timing
from oddic_ros.settings import Vector

# With period 0 the neighbours set the pace. A robot that hears none of them idles at this one.
_IDLE_PERIOD = 0.02
_LONGEST_HOLD_IN_SILENCES = 3


class Standing(NamedTuple):
    """Where the neighbours are, seen from this robot's round."""

    awaited: list[Neighbour]
    # The highest round that more than f present neighbours have reached, or -1.
    fleet_round: int
    # Until when more than f present neighbours are behind, unless more is heard.
    held_until: float


class Rounds:
    """Feed it with `receive`. Call `poll` after that and at `wake_at`, and publish what it returns.

    `now` is in seconds, from any origin, and never goes back.
    """

    def __init__(self, neighbourhood: Neighbourhood, timing: Timing, member: Member) -> None:
        initial, in_degree = member.initial, len(member.in_neighbours)
        self.member = member
        self.neighbourhood = neighbourhood
        self.payload = neighbourhood.payload
        self.readings, self.has_stages = self.payload.readings, bool(self.payload.messages.stages)
        self.state = State(0, self.payload.proposing(initial))
        self.started = self.finished = False
        self.wake_at = -math.inf
        self.forgets = timing.forget_after is not None
        self._timing = timing
        self._minority = self._minority_of(in_degree)
        self.neighbours = [Neighbour(timing, self._minority) for _ in range(in_degree)]
        self._startup_rounds = member.startup_rounds
        self._proposal: Vector | None = None
        self._previous_output: Vector | None = None
        if not member.wait_for_proposal:
            self.propose(initial)
        self._startup_ends = self._began = self._due = self._on_time_until = math.inf
        self._repeat_at = math.inf
        self._held = False
        # Those that the round is sure to wait for, as long as they can still be on time.
        self._outstanding: set[Neighbour] = set()

    @property
    def output(self) -> Vector | None:
        """The robot's value, or None if it has stages and that is stale."""
        return self.payload.output(self.state.value)

    def propose(self, value: Sequence[float]) -> None:
        """Publish this value next, in place of the rule's."""
        dimension = len(self.member.initial)
        if len(value) != dimension or not is_sound(value):
            raise BadInputError(f"a proposal must be {dimension} finite number(s)")
        proposed = wrapped_vector(tuple(map(float, value)), self.member.angles)
        self._proposal = self.payload.proposing(proposed)

    def receive(self, sender: int, data: Sequence[float], now: float) -> Fault | None:
        """Take a message from the in-neighbour at this index; say why if it was dropped."""
        return self.receive_parsed(sender, self.payload.parse(data), now)

    def receive_parsed(self, sender: int, message: State | Fault, now: float) -> Fault | None:
        neighbour, own = self.neighbours[sender], self.state.round
        if not neighbour.quota.spend(now):
            fault = Fault.FLOOD
        elif not isinstance(message, State):
            fault = message
        elif not neighbour.accept(message, own, now):
            fault = Fault.CONFLICT
        else:
            if message.round >= own:
                self._outstanding.discard(neighbour)
            return None
        neighbour.tally.faults[fault] += 1
        return fault

    def surely_waits(self, now: float) -> bool:
        """Whether `poll` would do nothing, as after most messages but the last of a round."""
        return now < self.wake_at and bool(self._outstanding)

    def poll(self, now: float) -> list[State]:
        if self.surely_waits(now):
            return []
        self.wake_at = math.inf
        outgoing = []
        if not self.started:
            if (first := self.payload.first(self._proposal, now)) is None:
                return []
            self.started = True
            for neighbour in self.neighbours:
                neighbour.expect(now)
            self._startup_ends = now + self._timing.startup_timeout
            outgoing.append(self._begin(0, first, now))
        while not self.finished:
            if self._outstanding and now < (sure_until := self._began + self._timing.grace):
                # Asking for the due time at once saves setting the alarm twice.
                self.wake_at = min(sure_until, self._due) if now < self._due else sure_until
                break
            self._outstanding.clear()
            standing = self._standing(now)
            ends_at = self._end_of_round(standing, now)
            if now < ends_at:
                self.wake_at = ends_at
                break
            outgoing.append(self._advance(standing, now))
        if now >= self._repeat_at:
            outgoing.append(self.state)
            timing = self._timing
            self._repeat_at = now + (timing.grace if timing.lossy else timing.repeat_interval)
        self.wake_at = min(self.wake_at, self._repeat_at)
        return outgoing

    def is_starting(self, now: float) -> bool:
        """Whether a silent neighbour may only be waiting for a robot that has not started yet."""
        return self.state.round < self._startup_rounds and now < self._startup_ends

    def present(self, now: float) -> list[Neighbour]:
        return [neighbour for neighbour in self.neighbours if now < neighbour.absent_from]

    def hears_enough(self, now: float) -> bool:
        """Whether enough neighbours count, and more than a minority of those are present."""
        is_heard = len(self.present(now)) > strict_minority(self._quorum(now))
        return (is_heard or self.payload.needs_nobody) and not self.neighbourhood.is_too_small

    def is_catching_up(self, now: float) -> bool:
        return self._standing(now).fleet_round > self.state.round + ROUNDS_IN_STEP

    def last_contact(self, now: float) -> float:
        """The latest moment since which more than a minority of the neighbours have been heard."""
        absent_from = sorted([neighbour.absent_from for neighbour in self.neighbours], reverse=True)
        enough = absent_from[strict_minority(self._quorum(now)) :]
        return enough[0] - self._timing.silence if enough else -math.inf

    def is_settled(self, now: float) -> bool:
        """Whether this robot has stopped moving, with at least half its neighbours beside it."""
        own, output_of = self.output, self.payload.output
        if own is None or not self._is_near(self._previous_output, own):
            return False
        wanted = strict_minority(self._quorum(now)) + 1
        for neighbour in self.present(now):
            wanted -= self._is_near(output_of(neighbour.latest.value), own)
            if not wanted:
                return True
        return False

    def _is_near(self, value: Vector | None, own: Vector) -> bool:
        if value is None:
            return False
        gaps: list[float] = list(map(operator.sub, value, own))
        for coordinate in self.member.angles:
            gaps[coordinate] = math.remainder(gaps[coordinate], math.tau)
        return max(map(abs, gaps)) <= self.member.tolerance

    def _remembered(self, now: float) -> list[bool] | None:
        """None if nobody is ever forgotten."""
        if not self.forgets:
            return None
        return [neighbour.counts(self.state.round, now) for neighbour in self.neighbours]

    def _quorum(self, now: float) -> int:
        """What a minority is one of. It has a floor, so that one survivor cannot speak for all."""
        if (remembered := self._remembered(now)) is None:
            return len(self.neighbours)
        return max(sum(remembered), self.neighbourhood.fewest)

    def _minority_of(self, quorum: int) -> int:
        withstood = self.payload.rule.liars_withstood(quorum)
        return max(strict_minority(quorum), min(withstood, quorum - 1))

    def _standing(self, now: float) -> Standing:
        if self.forgets:
            self._minority = self._minority_of(self._quorum(now))
        own, minority = self.state.round, self._minority
        awaited, reached = [], []
        for neighbour in self.neighbours:
            if (latest := neighbour.latest.round) < own and neighbour.is_awaited(own):
                awaited.append(neighbour)
            if now < neighbour.absent_from:
                reached.append(latest)
        reached.sort()
        fleet_round = reached[-minority - 1] if len(reached) > minority else -1
        held_until = -math.inf
        if fleet_round < own and len(awaited) > minority:
            held_until = sorted([n.absent_from for n in awaited])[-minority - 1]
        return Standing(awaited, fleet_round, held_until)

    def _end_of_round(self, standing: Standing, now: float) -> float:
        timing, own = self._timing, self.state.round
        if standing.fleet_round > own + self._startup_rounds:
            # The fleet is under way without us. Allow only for finding the other neighbours.
            self._startup_ends = min(self._startup_ends, now + 2 * timing.deadline)
        was_held, self._held = self._held, now < standing.held_until
        if was_held and now > self._on_time_until:
            # The whole fleet was late, which is no one neighbour's fault.
            self._on_time_until = now + timing.grace

        ends_at = now if standing.fleet_round > own else self._due
        if not timing.period and standing.fleet_round < own:
            ends_at = self._began + _IDLE_PERIOD
        if standing.awaited and (patience := max([n.patience.seconds for n in standing.awaited])):
            ends_at = max(
                ends_at, min(self._on_time_until + patience, self._began + timing.silence)
            )
            if own < self._startup_rounds:
                ends_at = max(ends_at, self._startup_ends)
        if self._held:
            longest = self._began + _LONGEST_HOLD_IN_SILENCES * timing.silence
            ends_at = max(ends_at, min(standing.held_until, longest))
        return ends_at

    def _advance(self, standing: Standing, now: float) -> State:
        next_round, remembered = self._next_round(standing, now), self._remembered(now)
        heard = [self._state_from(neighbour, now) for neighbour in self.neighbours]
        stepped, filtered = self.neighbourhood.step(self.state, next_round, heard, remembered, now)
        for neighbour, state, left_out in zip(self.neighbours, heard, filtered, strict=True):
            neighbour.was_filtered = left_out and state is not None
            neighbour.tally.filtered += neighbour.was_filtered
        if next_round != self.state.round + 1:
            for neighbour in self.neighbours:
                neighbour.skip_to(next_round)
        self._previous_output = self.output
        return self._begin(next_round, self._proposal or stepped, now)

    def _next_round(self, standing: Standing, now: float) -> int:
        own, minority = self.state.round, self._minority
        if standing.fleet_round > own + ROUNDS_IN_STEP:
            can_replay = sum(neighbour.has(own) for neighbour in self.neighbours) > minority
            if not can_replay or standing.fleet_round >= own + WINDOW:
                return min(standing.fleet_round, self._timing.rounds or standing.fleet_round)
        elif self._held:
            trailing = sorted(neighbour.latest.round for neighbour in self.present(now))[minority]
            if trailing < own - ROUNDS_IN_STEP:
                return trailing
        return own + 1

    def _state_from(self, neighbour: Neighbour, now: float) -> State | None:
        """The state to use for this neighbour, after settling its account for the round."""
        arrival = neighbour.take(self.state.round)
        if arrival is None:
            neighbour.tally.missed += 1
            if neighbour.is_awaited(self.state.round):
                neighbour.patience.give_up(self.state.round - neighbour.latest.round)
            else:
                self._charge(neighbour, now)
            return neighbour.latest if now < neighbour.absent_from else None
        state, arrived_at = arrival
        self._charge(neighbour, arrived_at)
        return state

    def _charge(self, neighbour: Neighbour, arrived_at: float) -> None:
        lateness = arrived_at - self._on_time_until
        is_excused = lateness <= 0 or self.is_starting(arrived_at)
        neighbour.patience.settle(0.0 if is_excused else lateness)

    def _begin(self, round_number: int, value: Vector, now: float) -> State:
        timing = self._timing
        self.state = State(round_number, value)
        self.finished = timing.rounds is not None and round_number >= timing.rounds
        self._proposal = None
        self._held = False
        self._began = now
        self._on_time_until = now + timing.grace
        # Make up for a short hiccup, so that jitter does not add up to a lower rate.
        on_grid = 0 <= now - self._due < ROUNDS_IN_STEP * timing.period
        self._due = (self._due if on_grid else now) + timing.period
        self._repeat_at = now + timing.repeat_interval
        self._outstanding = {
            each
            for each in self.neighbours
            if each.patience.seconds and each.is_awaited(round_number)
        }
        return self.state
