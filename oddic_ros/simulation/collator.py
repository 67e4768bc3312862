"""Lines a fleet's state messages up by round, as they arrive. No I/O, clock or thread.

- The first sound value for a robot and round stands.
- A round is handed on when every robot has given it, or a while after most have got that far.
- Only a majority of the compliant robots says how far the fleet is, so one robot's round
  numbers can neither end the run nor use up memory.
"""

import math
from collections import Counter, deque
from collections.abc import Collection, Sequence

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.quota import Quota
from oddic_ros.protocol.timing import WINDOW, Timing
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import Vector
from oddic_ros.simulation.block import Block

_ROUNDS_HELD = 4 * WINDOW
_PATIENCE_IN_SILENCES = 4
_NOWHERE = complex(math.nan)


class Collator:
    def __init__(
        self,
        robots: Sequence[str],
        compliant: Collection[str],
        messages: MessageFormat,
        timing: Timing,
        now: float,
    ) -> None:
        self.faults: list[Counter[Fault]] = [Counter() for _ in robots]
        # Whether each robot is on the network. One that has left no longer holds a round back.
        self.online = [True] * len(robots)
        self.highest = [-1] * len(robots)
        # Where each robot is now, if that is known.
        self.points = [_NOWHERE] * len(robots)
        self._compliant = [i for i, name in enumerate(robots) if name in compliant]
        self._messages = messages
        self._last_round = math.inf if timing.rounds is None else timing.rounds
        self._patience = _PATIENCE_IN_SILENCES * timing.silence
        self._startup_ends = now + timing.startup_timeout + self._patience
        self._useless = [Quota() for _ in robots]
        self._next = 0
        self._pending: dict[int, dict[int, tuple[Vector, float, complex]]] = {}
        # When the fleet was first seen to have reached a round.
        self._milestones: deque[tuple[float, int]] = deque()
        self._fleet_round = -1
        self._overdue = -1

    @classmethod
    def for_scenario(cls, scenario: Scenario, now: float) -> "Collator":
        return cls(
            scenario.robots, scenario.compliant, scenario.message_format, scenario.timing, now
        )

    @property
    def finished(self) -> bool:
        return self._next > self._last_round

    def receive(self, robot: int, data: Sequence[float], now: float) -> Fault | None:
        state = self._messages.parse(data)
        fault = state if isinstance(state, Fault) else None
        if isinstance(state, State) and state.round <= self._last_round:
            self.highest[robot] = max(self.highest[robot], state.round)
            if self._next <= state.round < self._next + _ROUNDS_HELD:
                arrivals = self._pending.setdefault(state.round, {})
                if robot not in arrivals:
                    arrivals[robot] = (state.value, now, self.points[robot])
                    return None
                fault = None if arrivals[robot][0] == state.value else Fault.CONFLICT
        if not self._useless[robot].spend(now):
            fault = Fault.FLOOD
        if fault is not None:
            self.faults[robot][fault] += 1
        return fault

    def release(self, now: float) -> Block:
        """The rounds for which nothing more is to be expected."""
        if (reached := self._reached_by_most()) > self._fleet_round:
            self._fleet_round = reached
            self._milestones.append((now, reached))
        if now >= self._startup_ends or -1 not in self.highest:
            while self._milestones and now - self._milestones[0][0] >= self._patience:
                self._overdue = self._milestones.popleft()[1]
        last = max(self._next - 1, self._overdue, self._fleet_round - _ROUNDS_HELD // 2)
        while len(self._pending.get(last + 1, ())) == len(self.highest):
            last += 1
        return self._take_through(last)

    def flush(self) -> Block:
        """Everything that is left, short of stray rounds far beyond the fleet's."""
        last = max(self._next - 1, self._fleet_round, self._reached_by_most())
        while any(robot in self._pending.get(last + 1, ()) for robot in self._compliant):
            last += 1
        return self._take_through(last)

    def _reached_by_most(self) -> int:
        rounds = sorted(self.highest[i] for i in self._compliant if self.online[i])
        # One robot's word is not enough, unless there is no other.
        return rounds[(len(rounds) - 1) // 2] if len(rounds) >= min(2, len(self._compliant)) else -1

    def _take_through(self, last: int) -> Block:
        rounds = sorted(number for number in self._pending if number <= last)
        states: Floats = np.full((len(rounds), len(self.highest), self._messages.width), np.nan)
        times: Floats = np.full(states.shape[:2], np.nan)
        points = np.full(times.shape, _NOWHERE)
        for row, number in enumerate(rounds):
            arrivals = self._pending.pop(number)
            values, seen_at, places = zip(*arrivals.values(), strict=True)
            states[row, list(arrivals)] = values
            times[row, list(arrivals)] = seen_at
            points[row, list(arrivals)] = places
        self._next = last + 1
        return Block(np.array(rounds, dtype=np.int64), states, times, points)
