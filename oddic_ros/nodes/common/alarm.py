"""The time that a robot's rounds run on, and a wake-up call in it."""

import math
import time
from collections.abc import Callable

from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.timer_queue import TimerQueue
from oddic_ros.protocol.simulated_time import SimulatedTime

_SECONDS_UNTIL_STOPPED = 3.0
_LONGEST_SLEEP = 1.0


class SteadyAlarm:
    """Ignores the wall clock, which time synchronisation may step at any moment."""

    def __init__(self, node: FleetNode, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._set_for = -math.inf
        self._timer = node.steady_timer(0.001, self._on_timer)

    def now(self) -> float:
        return time.monotonic()

    def ring_by(self, moment: float) -> None:
        # Ringing early is harmless, and cheaper than setting the timer for every message.
        if moment < self._set_for:
            delay = min(max(moment - self.now(), 1e-4), _LONGEST_SLEEP)
            self._set_for = self.now() + delay
            self._timer.timer_period_ns = int(delay * 1e9)
            self._timer.reset()

    def problem(self) -> str | None:
        return None

    def _on_timer(self) -> None:
        self._set_for = math.inf
        self._ring()
        if self._set_for == math.inf:
            self.ring_by(self.now() + _LONGEST_SLEEP)


class SharedAlarm:
    """The same in a crowded process, where it may ring one tick late."""

    def __init__(self, timer_queue: TimerQueue, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._timer_queue, self.now = timer_queue, timer_queue.now
        self._set_for = math.inf
        self.ring_by(0.0)

    def ring_by(self, moment: float) -> None:
        if moment < self._set_for:
            self._set_for = min(moment, self.now() + _LONGEST_SLEEP)
            self._timer_queue.call_at(self._set_for, self._on_due)

    def problem(self) -> str | None:
        return None

    def _on_due(self, moment: float) -> None:
        if moment == self._set_for:
            self._set_for = math.inf
            self._ring()
            self.ring_by(self.now() + _LONGEST_SLEEP)


class SimulatedAlarm:
    """Follows `/clock`."""

    def __init__(self, node: FleetNode, ring: Callable[[], None], longest_step: float) -> None:
        self._ring = ring
        self._node = node
        self._time = SimulatedTime(longest_step)
        self._read_at: float | None = None
        self._set_for = -math.inf
        node.hear_clock(self._on_clock)

    def now(self) -> float:
        return self._time.elapsed

    def ring_by(self, moment: float) -> None:
        self._set_for = min(self._set_for, moment)

    def problem(self) -> str | None:
        if self._read_at is None:
            return "no /clock yet"
        if time.monotonic() - self._read_at > _SECONDS_UNTIL_STOPPED:
            return "/clock has stopped; resume the simulator"
        if (publishers := self._node.publishers_on("/clock")) > 1:
            return f"{publishers} publishers on /clock; time counts once, but keep only one"
        return None

    def _on_clock(self, seconds: float) -> None:
        self._read_at = time.monotonic()
        self._time.read(seconds)
        if self.now() >= self._set_for:
            self._set_for = math.inf
            self._ring()


Alarm = SteadyAlarm | SharedAlarm | SimulatedAlarm


def make_alarm(
    node: FleetNode, ring: Callable[[], None], longest_step: float, *, may_be_late: bool = False
) -> Alarm:
    """The alarm first rings as soon as its time is running."""
    if node.get_parameter("use_sim_time").value:
        return SimulatedAlarm(node, ring, longest_step)
    timer_queue = node.process_context.timer_queue if may_be_late else None
    return SharedAlarm(timer_queue, ring) if timer_queue else SteadyAlarm(node, ring)
