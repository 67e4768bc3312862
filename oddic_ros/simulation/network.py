"""Runs the nodes' own round protocol over a simulated network. One seed gives one history.

A reliable link behaves as DDS does: it resends what is lost, keeps the order, and offers a robot
that starts late the sender's recent history. A best-effort link does none of that.
"""

import heapq
import math
import random
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from oddic_ros.draws import derived_seed
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.scenario.members import rounds_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.network import Network

# All robots of a fleet read a message alike, so it is read once, as it is sent.
_Message = State | Fault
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
    is_running: bool = True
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
    # The starts and ends of the partitions that divide the two.
    cuts: list[tuple[float, float]]
    busy_until: float = 0.0


class FaultyNetwork:
    def __init__(self, scenario: Scenario, on_start: Callable[[Life], None] | None = None) -> None:
        self.now = 0.0
        self.alive: dict[str, Life] = {}
        self._scenario = scenario
        self._on_start = on_start or (lambda _: None)
        self._network = network = scenario.network or Network()
        self._random = random.Random(derived_seed(scenario.options.seed, "network")).random
        self._events: list[tuple[float, int, Callable[..., None], tuple[Any, ...]]] = []
        self._order = count()
        self._published: list[Published] = []
        self._starts_to_come = 0
        self._unfinished: set[Life] = set()
        for name in scenario.robots:
            start = self._random() * network.start_spread
            if all(each.robot != name or each.at > start for each in network.crashes):
                self._plan_start(start, name)
        for crash in network.crashes:
            self._at(crash.at, self._crash, crash.robot)
            if crash.restart is not None:
                self._plan_start(crash.restart, crash.robot)

    def run(self) -> Iterator[Published]:
        """Every state as it is published, until all the robots that run have finished."""
        events, published = self._events, self._published
        while events and (self._starts_to_come or self._unfinished):
            self.now, _, action, arguments = heapq.heappop(events)
            action(*arguments)
            if published:
                yield from published
                published.clear()

    def _at(self, moment: float, action: Callable[..., None], *arguments: Any) -> None:
        heapq.heappush(self._events, (moment, next(self._order), action, arguments))

    def _plan_start(self, moment: float, name: str) -> None:
        self._starts_to_come += 1
        self._at(moment, self._start, name)

    def _start(self, name: str) -> None:
        self._starts_to_come -= 1
        self._crash(name)
        timing = self._scenario.timing
        rate = 1 + self._network.drift * (2 * self._random() - 1)
        history: deque[State] = deque(maxlen=0 if timing.lossy else timing.history)
        life = Life(name, rounds_of(self._scenario, name), self.now, rate, history)
        self._on_start(life)
        for other in self.alive.values():
            self._connect(life, other)
            self._connect(other, life)
        self.alive[name] = life
        self._unfinished.add(life)
        self._poll(life, 0.0)

    def _crash(self, name: str) -> None:
        if gone := self.alive.pop(name, None):
            gone.is_running = False
            self._unfinished.discard(gone)
            for life in self.alive.values():
                life.links = [link for link in life.links if link.receiver is not gone]

    def _connect(self, sender: Life, receiver: Life) -> None:
        for slot, name in enumerate(receiver.rounds.member.in_neighbours):
            if name == sender.name:
                cuts = [
                    (cut.start, math.inf if cut.end is None else cut.end)
                    for cut in self._network.partitions
                    if (name in cut.robots) != (receiver.name in cut.robots)
                ]
                sender.links.append(link := _Link(sender, receiver, slot, cuts))
                for number, state in enumerate(sender.history, sender.sent - len(sender.history)):
                    self._send([link], state, number)

    def _poll(self, life: Life, clock: float) -> None:
        rounds = life.rounds
        for state in rounds.poll(clock):
            self._published.append(Published(self.now, life.name, state))
            self._send(life.links, state, life.sent)
            life.history.append(state)
            life.sent += 1
        if rounds.finished:
            self._unfinished.discard(life)
        wake_at = life.began + rounds.wake_at / life.clock_rate + _TICK
        if wake_at < life.alarm:
            life.alarm = wake_at
            self._at(wake_at, self._wake, life)

    def _wake(self, life: Life) -> None:
        if self.now == life.alarm and life.is_running:
            life.alarm = math.inf
            self._poll(life, life.clock(self.now))

    def _send(self, links: Sequence[_Link], state: State, number: int) -> None:
        if links:
            self._transmit(links, links[0].sender.rounds.payload.parse(state.as_data()), number)

    def _transmit(
        self, links: Sequence[_Link], message: _Message, number: int, held: float = 0.0
    ) -> None:
        at = self.now + held
        if not self._scenario.timing.lossy:
            self._at(at, self._send_reliably, tuple(links), message, number)
            return
        for link in links:
            for _ in range(1 + (self._random() < self._network.duplicates)):
                if self._gets_through(link):
                    self._at(at + self._transit(), self._deliver, link, message)

    def _send_reliably(self, links: Sequence[_Link], message: _Message, number: int) -> None:
        conditions, now = self._network, self.now
        for link in links:
            leaves = self._connected_from(link, now) if link.cuts else now
            while self._random() < conditions.loss and leaves < math.inf:
                leaves = self._connected_from(link, leaves + conditions.repair)
            if leaves == math.inf:
                continue
            if (arrives := leaves + self._transit()) > link.busy_until:
                link.busy_until = arrives
            if leaves == now:
                self._at(link.busy_until, self._deliver, link, message)
            else:
                self._at(link.busy_until, self._deliver_late, link, message, number)

    def _gets_through(self, link: _Link) -> bool:
        is_connected = self._connected_from(link, self.now) == self.now
        return is_connected and self._random() >= self._network.loss

    def _connected_from(self, link: _Link, moment: float) -> float:
        for start, end in link.cuts:
            if start <= moment < end:
                return self._connected_from(link, end)
        return moment

    def _transit(self) -> float:
        return self._network.delay + self._network.jitter * self._random()

    def _deliver_late(self, link: _Link, message: _Message, number: int) -> None:
        """Only a sender that still has the message can send it again."""
        if link.sender.is_running and link.sender.sent - number <= self._scenario.timing.history:
            self._deliver(link, message)

    def _deliver(self, link: _Link, message: _Message) -> None:
        life = link.receiver
        clock = life.clock(self.now)
        if life.is_running and life.rounds.receive_parsed(link.slot, message, clock) is None:
            self._poll(life, clock)
