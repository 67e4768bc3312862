"""Runs the nodes' own round protocol over a simulated network. One seed gives one history.

A reliable link behaves as DDS does: it resends what is lost, keeps the order, and offers a robot
that starts late the sender's recent history. A best-effort link does none of that.
"""

import heapq
import math
import random
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from oddic_ros.draws import derived_seed
from oddic_ros.protocol.messages import State
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.scenario.members import rounds_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.network import Conditions, Network

# What a robot really sends a listener in place of a state: seconds held back, and the data.
Tamper = Callable[[State, str], Iterable[tuple[float, Sequence[float]]]]
# Rounding must not wake a robot just before the moment that it asked for.
_TICK = 1e-6


class Published(NamedTuple):
    time: float
    robot: str
    state: State


@dataclass(eq=False)
class Life:
    """A robot from one start to the next crash."""

    name: str
    rounds: Rounds
    began: float
    clock_rate: float
    history: deque[State]
    sent: int = 0
    alarm: float = math.inf
    links: list["_Link"] = field(default_factory=list)

    def clock(self, now: float) -> float:
        return (now - self.began) * self.clock_rate


@dataclass(eq=False)
class _Link:
    sender: Life
    receiver: Life
    slot: int
    busy_until: float = 0.0


class FaultyNetwork:
    def __init__(self, scenario: Scenario, tampering: Mapping[str, Tamper] | None = None) -> None:
        self.now = 0.0
        self.alive: dict[str, Life] = {}
        self._scenario = scenario
        self._tampering = tampering or {}
        self._network = network = scenario.network or Network(Conditions())
        self._random = random.Random(derived_seed(scenario.options.seed, "network")).random
        self._events: list[tuple[float, int, Callable[..., None], tuple[Any, ...]]] = []
        self._order = count()
        self._published: list[Published] = []
        self._starts_to_come = 0
        for name in scenario.robots:
            start = self._random() * network.conditions.start_spread
            if all(each.robot != name or each.at > start for each in network.crashes):
                self._plan_start(start, name)
        for crash in network.crashes:
            self._at(crash.at, self._crash, crash.robot)
            if crash.restart is not None:
                self._plan_start(crash.restart, crash.robot)

    def run(self) -> Iterator[Published]:
        """Every state as it is published, until all the robots that run have finished."""
        while self._events:
            self.now, _, action, arguments = heapq.heappop(self._events)
            action(*arguments)
            if self._published:
                yield from self._published
                self._published.clear()
            if not self._starts_to_come and all(
                life.rounds.finished for life in self.alive.values()
            ):
                return

    def _at(self, moment: float, action: Callable[..., None], *arguments: Any) -> None:
        heapq.heappush(self._events, (moment, next(self._order), action, arguments))

    def _plan_start(self, moment: float, name: str) -> None:
        self._starts_to_come += 1
        self._at(moment, self._start, name)

    def _start(self, name: str) -> None:
        self._starts_to_come -= 1
        self._crash(name)
        timing = self._scenario.timing
        rate = 1 + self._network.conditions.drift * (2 * self._random() - 1)
        history: deque[State] = deque(maxlen=0 if timing.lossy else timing.history)
        life = Life(name, rounds_of(self._scenario, name), self.now, rate, history)
        for other in self.alive.values():
            self._connect(life, other)
            self._connect(other, life)
        self.alive[name] = life
        self._poll(life)

    def _crash(self, name: str) -> None:
        if gone := self.alive.pop(name, None):
            for life in self.alive.values():
                life.links = [link for link in life.links if link.receiver is not gone]

    def _connect(self, sender: Life, receiver: Life) -> None:
        for slot, name in enumerate(receiver.rounds.member.in_neighbours):
            if name == sender.name:
                sender.links.append(link := _Link(sender, receiver, slot))
                for number, state in enumerate(sender.history, sender.sent - len(sender.history)):
                    self._send(link, state, number)

    def _poll(self, life: Life) -> None:
        for state in life.rounds.poll(life.clock(self.now)):
            self._published.append(Published(self.now, life.name, state))
            for link in life.links:
                self._send(link, state, life.sent)
            life.history.append(state)
            life.sent += 1
        wake_at = life.began + life.rounds.wake_at / life.clock_rate + _TICK
        if wake_at < life.alarm:
            life.alarm = wake_at
            self._at(wake_at, self._wake, life)

    def _wake(self, life: Life) -> None:
        if self.now == life.alarm and self.alive.get(life.name) is life:
            life.alarm = math.inf
            self._poll(life)

    def _send(self, link: _Link, state: State, number: int) -> None:
        tamper = self._tampering.get(link.sender.name)
        for held, data in tamper(state, link.receiver.name) if tamper else [(0, state.as_data())]:
            if not self._scenario.timing.lossy:
                self._at(self.now + held, self._send_reliably, link, data, number)
                continue
            conditions = self._network.conditions
            for _ in range(1 + (self._random() < conditions.duplicates)):
                if self._gets_through(link):
                    self._at(self.now + held + self._transit(), self._deliver, link, data)

    def _send_reliably(self, link: _Link, data: Sequence[float], number: int) -> None:
        conditions, sender = self._network.conditions, link.sender
        leaves = self._connected_from(link, self.now)
        while self._random() < conditions.loss and leaves < math.inf:
            leaves = self._connected_from(link, leaves + conditions.repair)
        if leaves == math.inf:
            return

        def deliver() -> None:
            in_history = sender.sent - number <= self._scenario.timing.history
            if on_first_try or (in_history and self.alive.get(sender.name) is sender):
                self._deliver(link, data)

        on_first_try = leaves == self.now
        link.busy_until = max(link.busy_until, leaves + self._transit())
        self._at(link.busy_until, deliver)

    def _gets_through(self, link: _Link) -> bool:
        is_connected = self._connected_from(link, self.now) == self.now
        return is_connected and self._random() >= self._network.conditions.loss

    def _connected_from(self, link: _Link, moment: float) -> float:
        for cut in self._network.partitions:
            end = math.inf if cut.end is None else cut.end
            divides = (link.sender.name in cut.robots) != (link.receiver.name in cut.robots)
            if divides and cut.start <= moment < end:
                return self._connected_from(link, end)
        return moment

    def _transit(self) -> float:
        return self._network.conditions.delay + self._network.conditions.jitter * self._random()

    def _deliver(self, link: _Link, data: Sequence[float]) -> None:
        life = link.receiver
        is_running = self.alive.get(life.name) is life
        if is_running and life.rounds.receive(link.slot, data, life.clock(self.now)) is None:
            self._poll(life)
