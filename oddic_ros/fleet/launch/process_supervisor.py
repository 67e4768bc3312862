"""What a launch file does when one of its processes ends. It ends only what it started."""

import signal
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from launch import LaunchContext
from launch.actions import EmitEvent, ExecuteProcess, LogInfo, RegisterEventHandler
from launch.event_handlers import OnProcessExit, OnProcessStart
from launch.events import matches_action
from launch.events.process import ShutdownProcess, SignalProcess
from launch_ros.actions import Node

from oddic_ros.fleet.plan import Process
from oddic_ros.fleet.process_supervisor import Stage, end_with_the_launch, mark
from oddic_ros.nodes.common.middleware import cyclone_on_localhost

# Is given the exit status of a process that has ended before the run has.
OnExit = Callable[[int], list[Any]]
_MOST_BRIDGE_RESTARTS = 3


def fail_at_exit(context: LaunchContext, message: str) -> None:
    """The launch goes on, but will exit with status 1. An exception would end all of it."""
    context.asyncio_loop.call_exception_handler({"message": message})


class LaunchSupervisor:
    """The processes that one launch file starts. When the last has ended, launch may be idle."""

    def __init__(
        self, context: LaunchContext, scratch: Path, last_words: Callable[[], list[str]]
    ) -> None:
        """`last_words` clears up, and gives the lines with which to end."""
        self._context = context
        self._scratch = scratch
        self._last_words = last_words
        self._running: list[ExecuteProcess] = []
        self._was_ended = False
        self._dismiss_watcher: Callable[[], None] = lambda: None

    @property
    def is_ending(self) -> bool:
        return self._was_ended or bool(self._context.is_shutdown)

    def start(self, kind: type[ExecuteProcess], on_exit: OnExit, stage: Stage, **how: Any) -> Any:
        def on_any_exit(event: Any, _context: LaunchContext) -> list[Any]:
            self._running.remove(event.action)
            actions = [] if self.is_ending else on_exit(event.returncode)
            lines = [] if self._running else self._end()
            return [*actions, *(LogInfo(msg=line) for line in lines)]

        ours = {**cyclone_on_localhost(), **mark(self._scratch, stage)}
        how["sigterm_timeout"] = str(stage.seconds_to_end)
        how["additional_env"] = {**how.get("additional_env", {}), **ours}
        self._running.append(kind(**{"output": "screen", **how}, on_exit=on_any_exit))
        return self._running[-1]

    def watch_the_start(self) -> RegisterEventHandler:
        """Launch this before the processes, so that Ctrl-C cannot catch one half started."""
        waiting = list(self._running)
        self._dismiss_watcher = end_with_the_launch(self._scratch, self._on_fatal_signal)
        # Launch hears of the signal by other means. The exception would only break its tasks.
        is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if is_default:
            signal.signal(signal.SIGINT, lambda _number, _frame: None)

        def on_start(event: Any, context: LaunchContext) -> EmitEvent | None:
            waiting.remove(event.action)
            if is_default and not waiting:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            # Launch trusts the terminal to have signalled it, but it may not have existed yet.
            return _signal(event.action, signal.SIGINT) if context.is_shutdown else None

        return RegisterEventHandler(
            OnProcessStart(target_action=lambda action: action in waiting, on_start=on_start)
        )

    def needed(self, name: str, *, ends_run: bool = False) -> OnExit:
        """Its end fails the run, unless it `ends_run` and has ended well."""

        def on_exit(status: int) -> list[Any]:
            if status or not ends_run:
                fail_at_exit(self._context, f"{name} ended with status {status}; see above")
            self._was_ended = True
            return [EmitEvent(event=ShutdownProcess(process_matcher=self._running.__contains__))]

        return on_exit

    def in_a_fleet(self, process: Process) -> OnExit:
        """A fleet outlives a robot that finishes or is killed."""
        fail = self.needed(process.name, ends_run=process.ends_run)
        return lambda status: [] if process.is_robot and status <= 0 else fail(status)

    def _end(self) -> list[str]:
        self._dismiss_watcher()
        return self._last_words()

    def _on_fatal_signal(self) -> None:
        lines = self._end()
        # Otherwise they have been logged.
        for line in lines if self._running else ():
            print(line, flush=True)


def _signal(process: ExecuteProcess, number: signal.Signals) -> EmitEvent:
    return EmitEvent(
        event=SignalProcess(signal_number=number, process_matcher=matches_action(process))
    )


def goes_on_without(name: str) -> OnExit:
    return lambda status: [
        LogInfo(msg=f"warning: {name} ended with status {status}; going on without it")
    ]


class Bridge:
    """Gazebo's wheels keep their last command, so the bridge must outlast all that command them."""

    def __init__(
        self,
        supervisor: LaunchSupervisor,
        parameters: Path,
        ros_arguments: Sequence[str],
        drivers: Sequence[Node],
        *,
        owns_gazebo: bool,
    ) -> None:
        """If the launch `owns_gazebo`, the loss of the bridge ends both, which is quicker."""
        self._supervisor = supervisor
        self._restarts = 0 if owns_gazebo else _MOST_BRIDGE_RESTARTS
        self._parameters = parameters
        self._ros_arguments = list(ros_arguments)
        self._drivers = list(drivers)
        self._started: list[Node] = []

    def start(self) -> list[Any]:
        """Launch these before the drivers, whose own handlers then come first."""
        handlers = (
            OnProcessExit(target_action=d, on_exit=self._on_driver_exit) for d in self._drivers
        )
        return [*map(RegisterEventHandler, handlers), self._process()]

    def _process(self) -> Node:
        self._started.append(
            self._supervisor.start(
                Node,
                self._on_own_exit,
                Stage.WORLD,
                package="ros_gz_bridge",
                executable="parameter_bridge",
                exec_name="bridge",
                parameters=[self._parameters],
                arguments=self._ros_arguments,
                # Ctrl-C and Ctrl-Z reach every process at once. This one ends later, by SIGTERM.
                prefix="env --block-signal=INT,TSTP" if self._drivers else None,
            )
        )
        return self._started[-1]

    def _on_driver_exit(self, event: Any, _context: LaunchContext) -> EmitEvent | None:
        self._drivers.remove(event.action)
        if self._drivers or not self._supervisor.is_ending:
            return None
        return _signal(self._started[-1], signal.SIGTERM)

    def _on_own_exit(self, status: int) -> list[Any]:
        if status <= 0 and len(self._started) <= self._restarts:
            return [
                LogInfo(msg="warning: the bridge has ended; starting it again"),
                self._process(),
            ]
        return self._supervisor.needed("the bridge")(status)
