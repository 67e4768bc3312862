"""Runs nodes until they finish or a signal comes, and lets each have its last word."""

import gc
import inspect
import signal
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from oddic_ros.errors import BadInputError, RunError, exit_status
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.nodes.addresses import NewAddressError, addresses, start_again
from oddic_ros.nodes.clock_watch import ClockWatch
from oddic_ros.nodes.household import Household
from oddic_ros.nodes.middleware import offer_profile
from oddic_ros.nodes.timetable import TICK

_WATCH_PERIOD = 0.1
_ADDRESS_PERIOD = 2.0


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
        household: Household | None = None,
        **options: Any,
    ) -> None:
        super().__init__(name, **options)
        # The parameters that a fleet's plan has set, which outrank any others.
        self.planned = planned
        self.household = household or Household()

    def get_clock(self) -> Any:
        return self._clock_watch.clock if self._clock_watch else super().get_clock()

    def hear_clock(self, listener: Callable[[float], None]) -> None:
        """Call it once, on simulated time. The node's clock may then be another node's."""
        self._clock_watch = self.household.watch_clock(self)
        self._clock_watch.listeners.append(listener)

    def close(self) -> None:
        """Called once, however the process ends."""

    def is_cut_off(self) -> bool:
        """Whether it lacks something that a network might bring, and can bear a restart."""
        return False

    def publishers_on(self, topic: str) -> int:
        """As they were up to a second ago."""
        return self.household.publishers_on(self, topic)

    def every(self, seconds: float, callback: Callable[[], None]) -> None:
        if timetable := self.household.timetable:
            timetable.repeat(seconds, callback)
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


def start_ros(arguments: Sequence[str] | None) -> None:
    offer_profile()
    try:
        # rclpy's own handlers would shut the context down before a last message could be sent.
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        failure = BadInputError if _starts_without_arguments() else RunError
        raise failure(f"ROS did not start: {error}") from error


def _starts_without_arguments() -> bool:
    """rclpy raises the same error for a bad argument as for a broken environment."""
    context = rclpy.Context()
    try:
        context.init(args=[], initialize_logging=False)
    except RuntimeError:
        return False
    context.shutdown()
    return True


def spin(
    makers: Iterable[Callable[[], FleetNode]],
    ros_arguments: Sequence[str] | None = None,
    must_end: Callable[[], bool] = lambda: False,
) -> None:
    with noting_interrupts() as signals, ExitStack() as cleanup:
        first_addresses = addresses()
        start_ros(ros_arguments)
        cleanup.callback(rclpy.try_shutdown)
        executor = make_executor()
        nodes = []
        for make in makers:
            if signals:
                return
            node = make()
            cleanup.callback(node.close)
            nodes.append(node)
        done = Future()
        essential = [node for node in nodes if not node.is_auxiliary]

        def watch() -> None:
            all_finished = essential and all(node.finished for node in essential)
            if (signals or must_end() or all_finished) and not done.done():
                done.set_result(None)

        def watch_addresses() -> None:
            is_cut_off = not done.done() and any(node.is_cut_off() for node in nodes)
            if is_cut_off and (new := addresses() - first_addresses):
                nodes[0].get_logger().warning(f"starting again, to use the address {min(new)}")
                done.set_result(NewAddressError())

        if timetable := nodes[0].household.timetable:
            nodes[0].steady_timer(TICK, timetable.tick)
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


def run_alone(make: Callable[[], FleetNode]) -> None:
    """The entry point of a node started with `ros2 run`."""
    exit_after(lambda: spin([make]))


def exit_after(work: Callable[[], None]) -> None:
    try:
        status = exit_status(work)
    except NewAddressError:
        start_again()
    # Launch signals every process when the run ends, and would report this one as having died.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    sys.exit(status)
