"""Each change of a clock that follows `/clock`, read once for all who want it."""

from collections.abc import Callable
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration


class ClockWatch:
    def __init__(self, clock: Any) -> None:
        self.clock = clock
        # They are given the time in seconds.
        self.listeners: list[Callable[[float], None]] = []
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1), min_backward=Duration(nanoseconds=-1)
        )
        self._handle = clock.create_jump_callback(any_change, post_callback=self._on_change)

    def _on_change(self, _jump: Any) -> None:
        seconds = self.clock.now().nanoseconds / 1e9
        for listener in self.listeners:
            listener(seconds)
