"""Each change of a clock that follows `/clock`, read once for all who want it."""

from collections.abc import Callable
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration

from oddic_ros.nodes.timetable import Timetable


class ClockWatch:
    def __init__(self, clock: Any, timetable: Timetable | None) -> None:
        self.clock = clock
        self._timetable = timetable
        self._is_pending = False
        # They are given the time in seconds.
        self.listeners: list[Callable[[float], None]] = []
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1), min_backward=Duration(nanoseconds=-1)
        )
        self._handle = clock.create_jump_callback(any_change, post_callback=self._on_change)

    def _on_change(self, _jump: Any) -> None:
        if self._timetable is None:
            self._tell()
        elif not self._is_pending:
            # An old event takes the newest `/clock`, so time would overtake the queued states.
            self._is_pending = True
            self._timetable.call_at(0.0, self._tell)

    def _tell(self, _moment: float = 0.0) -> None:
        self._is_pending = False
        seconds = self.clock.now().nanoseconds / 1e9
        for listener in self.listeners:
            listener(seconds)
