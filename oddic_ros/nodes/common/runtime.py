"""Runs nodes until they finish or a signal comes, and lets each have its last word."""

import gc
import inspect
import signal
import sys
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.task import Future

from oddic_ros.errors import exit_status
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.nodes.common.addresses import NewAddressError, addresses, start_again
from oddic_ros.nodes.common.clock_watch import ClockWatch
from oddic_ros.nodes.common.context import destroy_at_the_end, ros_context
from oddic_ros.nodes.common.exit_timer import ExitTimer
from oddic_ros.nodes.common.process_context import ProcessContext
from oddic_ros.nodes.common.timer_queue import TICK

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks, SubscriptionEventCallbacks

_WATCH_PERIOD = 0.1
_ADDRESS_PERIOD = 2.0
_LAST_WORDS = 6
_SECONDS_BETWEEN_LAST_WORDS = 0.05


class FleetNode(Node):
    """A node that can finish, and that is closed while it can still publish."""

    finished = False
    # A node that only serves others does not keep its process alive.
    is_auxiliary = False
    _clock_watch: ClockWatch | None = None

    def __init__(
        self,
        name: str,
        planned: Collection[str] = (),
        process_context: ProcessContext | None = None,
        **options: Any,
    ) -> None:
        super().__init__(name, **options)
        destroy_at_the_end(self)
        # The parameters that a fleet's plan has set, which outrank any others.
        self.planned = planned
        self.process_context = process_context or ProcessContext()

    # The default event callbacks warn of QoS that another of our subscriptions matches, and
    # destroying an entity that has them can crash EventsExecutor (rclpy#1644).
    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        options["event_callbacks"] = PublisherEventCallbacks(use_default_callbacks=False)
        return super().create_publisher(*arguments, **options)

    def create_subscription(self, *arguments: Any, **options: Any) -> Any:
        options["event_callbacks"] = SubscriptionEventCallbacks(use_default_callbacks=False)
        return super().create_subscription(*arguments, **options)

    def get_clock(self) -> Any:
        return self._clock_watch.clock if self._clock_watch else super().get_clock()

    def hear_clock(self, listener: Callable[[float], None]) -> None:
        """Call it once, on simulated time. The node's clock may then be another node's."""
        self._clock_watch = self.process_context.watch_clock(self)
        self._clock_watch.listeners.append(listener)

    def say_last_words(self) -> bool:
        """Publish what must arrive before the process ends. False if there is nothing."""
        return False

    def close(self) -> None:
        """Called once, however the process ends."""

    def is_cut_off(self) -> bool:
        """Whether it lacks something that a network might bring, and can bear a restart."""
        return False

    def publishers_on(self, topic: str) -> int:
        """As they were up to a second ago."""
        return self.process_context.publishers_on(self, topic)

    def every(self, seconds: float, callback: Callable[[], None]) -> None:
        if timer_queue := self.process_context.timer_queue:
            timer_queue.repeat(seconds, callback)
        else:
            self.steady_timer(seconds, callback)

    def steady_timer(self, seconds: float, callback: Callable[[], None]) -> Any:
        """A timer that neither a step of the wall clock nor a paused `/clock` can stall."""
        tick = partial(callback)
        # EventsExecutor inspects the callback on every tick, which is slow unless this is set.
        vars(tick)["__signature__"] = inspect.Signature()
        return self.create_timer(seconds, tick, clock=Clock(clock_type=ClockType.STEADY_TIME))


def make_executor() -> Any:
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


def spin(
    makers: Iterable[Callable[[], FleetNode]],
    ros_arguments: Sequence[str] | None = None,
    must_end: Callable[[], bool] = lambda: False,
) -> None:
    with noting_interrupts() as signals, ExitStack() as cleanup:
        first_addresses, exit_timer = addresses(), ExitTimer()
        nodes: list[FleetNode] = []

        def is_done() -> bool:
            essential = [node for node in nodes if not node.is_auxiliary]
            return bool(signals or (essential and all(node.finished for node in essential)))

        cleanup.callback(exit_timer.cancel)
        cleanup.enter_context(ros_context(ros_arguments))
        cleanup.push(lambda error, *_: exit_timer.start(is_done=is_done(), has_error=bool(error)))
        executor = make_executor()
        for make in makers:
            if signals:
                return
            node = make()
            cleanup.callback(node.close)
            nodes.append(node)
        cleanup.callback(_repeat_last_words, nodes)
        done = Future()

        def watch() -> None:
            if not done.done() and (is_done() or is_abandoned()):
                done.set_result(None)

        def is_abandoned() -> bool:
            if is_so := must_end():
                nodes[0].get_logger().warning("ending, as a process that it needs has ended")
            return is_so

        def watch_addresses() -> None:
            is_cut_off = not done.done() and any(node.is_cut_off() for node in nodes)
            if is_cut_off and (new := addresses() - first_addresses):
                nodes[0].get_logger().warning(f"starting again, to use the address {min(new)}")
                done.set_result(NewAddressError())

        if timer_queue := nodes[0].process_context.timer_queue:
            nodes[0].steady_timer(TICK, timer_queue.tick)
        nodes[0].every(_WATCH_PERIOD, watch)
        nodes[0].every(_ADDRESS_PERIOD, watch_addresses)
        for node in nodes:
            executor.add_node(node)
        cleanup.callback(executor.shutdown)
        # With many nodes, a full collection of what start-up made would stall a round.
        gc.freeze()
        while not done.done():
            # Without a timeout, some builds of EventsExecutor never run a callback.
            executor.spin_until_future_complete(done, timeout_sec=3600.0)
    if done.result() and not signals:
        raise done.result()


def _repeat_last_words(nodes: Sequence[FleetNode]) -> None:
    """Repeats take the place of acknowledgements, which not every middleware or reader gives.

    All nodes speak at once, since a driver that waited for its turn would seem to have died.
    """
    for _ in range(_LAST_WORDS):
        if nodes := [node for node in nodes if node.say_last_words()]:
            time.sleep(_SECONDS_BETWEEN_LAST_WORDS)


def exit_after(work: Callable[[], None]) -> None:
    try:
        status = exit_status(work)
    except NewAddressError:
        start_again()
    # Launch signals every process when the run ends, and would report this one as having died.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    sys.exit(status)
