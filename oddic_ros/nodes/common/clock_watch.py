"""Each change of a clock that follows `/clock`, read once for all who want it."""

from collections.abc import Callable
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node


class ClockWatch:
    def __init__(self, node: Node) -> None:
        self.clock = node.get_clock()
        self._node = node
        self._is_pending = False
        # They are given the time in seconds.
        self.listeners: list[Callable[[float], None]] = []
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1), min_backward=Duration(nanoseconds=-1)
        )
        self._handle = self.clock.create_jump_callback(any_change, post_callback=self._on_change)

    def _on_change(self, _jump: Any) -> None:
        executor = self._node.executor
        if executor is None or isinstance(executor, SingleThreadedExecutor):
            self._tell()
        elif not self._is_pending:
            # In EventsExecutor's queue an old event takes the newest `/clock`, and so time would
            # overtake the states that wait there. A task joins the back of that queue.
            self._is_pending = True
            executor.create_task(self._tell)

    def _tell(self) -> None:
        self._is_pending = False
        seconds = self.clock.now().nanoseconds / 1e9
        for listener in self.listeners:
            listener(seconds)
