"""The time that a robot's rounds run on, and a wake-up call in it."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration

from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.protocol.simulated_time import SimulatedTime

_SECONDS_UNTIL_STOPPED = 3.0


class SteadyAlarm:
    """Ignores the wall clock, which time synchronisation may step at any moment."""

    def __init__(self, node: FleetNode, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._set_for = -math.inf
        self._timer = node.every(0.001, self._on_timer)

    def now(self) -> float:
        return time.monotonic()

    def ring_by(self, moment: float) -> None:
        # Ringing early is harmless, and cheaper than setting the timer for every message.
        if moment < self._set_for:
            delay = min(max(moment - self.now(), 1e-4), 1.0)
            self._set_for = self.now() + delay
            self._timer.timer_period_ns = int(delay * 1e9)
            self._timer.reset()

    def problem(self) -> str | None:
        return None

    def _on_timer(self) -> None:
        self._set_for = math.inf
        self._ring()
        if self._set_for == math.inf:
            self.ring_by(self.now() + 1.0)


class SimulatedAlarm:
    """Follows `/clock`."""

    def __init__(self, node: FleetNode, ring: Callable[[], None], longest_step: float) -> None:
        self._ring = ring
        self._node = node
        self._clock = node.get_clock()
        self._time = SimulatedTime(longest_step)
        self._read_at: float | None = None
        self._set_for = -math.inf
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1), min_backward=Duration(nanoseconds=-1)
        )
        self._handle = self._clock.create_jump_callback(any_change, post_callback=self._on_clock)

    def now(self) -> float:
        return self._time.elapsed

    def ring_by(self, moment: float) -> None:
        self._set_for = min(self._set_for, moment)

    def problem(self) -> str | None:
        if self._read_at is None:
            return "no /clock yet"
        if time.monotonic() - self._read_at > _SECONDS_UNTIL_STOPPED:
            return "/clock has stopped; resume the simulator"
        if (publishers := self._node.count_publishers("/clock")) > 1:
            return f"{publishers} publishers on /clock; time counts once, but keep only one"
        return None

    def _on_clock(self, _jump: Any) -> None:
        self._read_at = time.monotonic()
        self._time.read(self._clock.now().nanoseconds / 1e9)
        if self.now() >= self._set_for:
            self._set_for = math.inf
            self._ring()


Alarm = SteadyAlarm | SimulatedAlarm


def make_alarm(node: FleetNode, ring: Callable[[], None], longest_step: float) -> Alarm:
    """The alarm first rings as soon as its time is running."""
    if node.get_parameter("use_sim_time").value:
        return SimulatedAlarm(node, ring, longest_step)
    return SteadyAlarm(node, ring)
