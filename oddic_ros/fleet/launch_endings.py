"""What a launch does when one of its processes ends."""

import signal
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from launch import LaunchContext
from launch.actions import EmitEvent, LogInfo, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit
from launch.events import matches_action
from launch.events.process import SignalProcess
from launch_ros.actions import Node

from oddic_ros.errors import RunError
from oddic_ros.fleet.plan import Process

OnExit = Callable[[Any, LaunchContext], Any]
_MOST_BRIDGE_RESTARTS = 3


def needed(name: str, *, ends_run: bool = False) -> OnExit:
    """Its end fails the launch, unless it `ends_run` and has ended well."""

    def on_exit(event: Any, context: LaunchContext) -> Shutdown | None:
        if context.is_shutdown:
            return None
        if event.returncode or not ends_run:
            raise RunError(f"{name} ended with status {event.returncode}; see above")
        return Shutdown(reason=f"{name} has finished")

    return on_exit


def goes_on_without(name: str) -> OnExit:
    def on_exit(event: Any, context: LaunchContext) -> LogInfo | None:
        text = f"warning: {name} ended with status {event.returncode}; going on without it"
        return None if context.is_shutdown else LogInfo(msg=text)

    return on_exit


def in_a_fleet(process: Process) -> OnExit:
    """A fleet outlives a robot that finishes or is killed."""
    fail = needed(process.name, ends_run=process.ends_run)

    def on_exit(event: Any, context: LaunchContext) -> Any:
        return None if process.is_robot and event.returncode <= 0 else fail(event, context)

    return on_exit


class Bridge:
    """Gazebo's wheels keep their last command, so the bridge must outlast all that command them."""

    def __init__(
        self,
        config: Path,
        ros_arguments: Sequence[str],
        drivers: Sequence[Node],
        *,
        owns_gazebo: bool,
    ) -> None:
        """If the launch `owns_gazebo`, the loss of the bridge ends both, which is quicker."""
        self._restarts = 0 if owns_gazebo else _MOST_BRIDGE_RESTARTS
        self._parameters = {"config_file": str(config), "use_sim_time": True}
        self._ros_arguments = list(ros_arguments)
        self._drivers = list(drivers)
        self._started: list[Node] = []

    def start(self) -> list[Any]:
        handlers = (
            OnProcessExit(target_action=d, on_exit=self._on_driver_exit) for d in self._drivers
        )
        return [*map(RegisterEventHandler, handlers), self._process()]

    def _process(self) -> Node:
        self._started.append(
            Node(
                package="ros_gz_bridge",
                executable="parameter_bridge",
                exec_name="bridge",
                parameters=[self._parameters],
                arguments=self._ros_arguments,
                # Ctrl-C and Ctrl-Z reach every process at once. This one ends later, by SIGTERM.
                prefix="env --block-signal=INT,TSTP" if self._drivers else None,
                output="screen",
                on_exit=self._on_own_exit,
            )
        )
        return self._started[-1]

    def _on_driver_exit(self, event: Any, context: LaunchContext) -> EmitEvent | None:
        self._drivers.remove(event.action)
        if self._drivers or not context.is_shutdown:
            return None
        is_bridge = matches_action(self._started[-1])
        return EmitEvent(
            event=SignalProcess(signal_number=signal.SIGTERM, process_matcher=is_bridge)
        )

    def _on_own_exit(self, event: Any, context: LaunchContext) -> Any:
        was_ended = event.returncode <= 0 and not context.is_shutdown
        if was_ended and len(self._started) <= self._restarts:
            return [
                LogInfo(msg="warning: the bridge has ended; starting it again"),
                self._process(),
            ]
        return needed("the bridge")(event, context)
