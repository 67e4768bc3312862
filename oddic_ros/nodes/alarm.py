"""The time that a robot's rounds run on, and a wake-up call in it."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration

from oddic_ros.nodes.runtime import FleetNode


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

    def _on_timer(self) -> None:
        self._set_for = math.inf
        self._ring()
        if self._set_for == math.inf:
            self.ring_by(self.now() + 1.0)


class SimulatedAlarm:
    """Counts only the forward progress of `/clock`, so a reset or a leap does no harm."""

    def __init__(self, node: FleetNode, ring: Callable[[], None], longest_step: float) -> None:
        self._ring = ring
        self._longest_step = longest_step
        self._clock = node.get_clock()
        self._reading = 0
        self._elapsed = 0.0
        self._set_for = -math.inf
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1), min_backward=Duration(nanoseconds=-1)
        )
        self._handle = self._clock.create_jump_callback(any_change, post_callback=self._on_clock)

    def now(self) -> float:
        return self._elapsed

    def ring_by(self, moment: float) -> None:
        self._set_for = min(self._set_for, moment)

    def _on_clock(self, _jump: Any) -> None:
        previous, self._reading = self._reading, self._clock.now().nanoseconds
        if previous:
            self._elapsed += min(max(self._reading - previous, 0) / 1e9, self._longest_step)
        if self._elapsed >= self._set_for:
            self._set_for = math.inf
            self._ring()


def make_alarm(
    node: FleetNode, ring: Callable[[], None], longest_step: float
) -> SteadyAlarm | SimulatedAlarm:
    """The alarm first rings as soon as its time is running."""
    if node.get_parameter("use_sim_time").value:
        return SimulatedAlarm(node, ring, longest_step)
    return SteadyAlarm(node, ring)
