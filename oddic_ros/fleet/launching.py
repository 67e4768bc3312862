"""Executes a plan under `ros2 launch`. The files in `launch/` only name what is here."""

import posixpath
import re
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from oddic_ros.errors import RunError, exit_status
from oddic_ros.fleet.overrides import OVERRIDES, scenario_overrides
from oddic_ros.fleet.plan import Planner, Process
from oddic_ros.record.folder import default_folder, prepare_folder
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import load_scenario

# For each argument, its default (None if it must be given) and its description.
Arguments = Mapping[str, tuple[str | None, str]]

_SCENARIO = "A scenario file, or the name of a shipped one."
_ANY_LAUNCH: Arguments = {
    **{name: ("", each.description) for name, each in OVERRIDES.items()},
    "namespace": ("", "A namespace for the whole fleet."),
}
_SIM_TIME: Arguments = {"use_sim_time": ("false", "Follow /clock.")}
_ANY_FLEET: Arguments = {
    "out": ("", "The output folder. Default: a new one in oddic_results/."),
    "overwrite": ("false", "Replace earlier results in that folder."),
    "external": ("", "Robots, with commas between, that run elsewhere and are not started here."),
    "processes": ("", "How many processes host the robots. Default: by the size of the fleet."),
}


class _Launch:
    """One launch's arguments, scenario and scratch folder."""

    def __init__(self, context: LaunchContext, *, use_sim_time: bool | None = None) -> None:
        self._given: Mapping[str, Any] = context.launch_configurations
        scenario = load_scenario(self._given["scenario"], scenario_overrides(self._given))
        self._scratch = tempfile.TemporaryDirectory(prefix="oddic_")
        self.scratch = Path(self._scratch.name)
        pushed = self._given.get("ros_namespace", "/")
        self.planner = Planner(
            scenario,
            self.scratch,
            namespace=posixpath.join(pushed, self._given["namespace"]),
            use_sim_time=use_sim_time or self.argument("use_sim_time").flag(),
        )

    def argument(self, name: str) -> Entry:
        return Entry(self._given[name], "launch argument", path=name)

    def fleet(self) -> list[Process]:
        out = self.argument("out").text()
        folder = (Path(out) if out else default_folder(self.planner.scenario.name)).expanduser()
        processes = self.argument("processes")
        plan = self.planner.fleet(
            folder.absolute(),
            external=re.findall(r"[^\s,\[\]]+", self.argument("external").text()),
            processes=processes.integer() if processes.content else None,
        )
        prepare_folder(
            folder, overwrite=self.argument("overwrite").flag(), remedy="overwrite:=true"
        )
        return plan

    def actions(self, plan: Sequence[Process]) -> list[Any]:
        warnings = [LogInfo(msg=f"warning: {each}") for each in warnings_for(self.planner.scenario)]
        return [*warnings, *map(self._start, plan)]

    def _start(self, process: Process) -> Node:
        def on_exit(event: Any, context: LaunchContext) -> Shutdown | None:
            if context.is_shutdown:
                return None
            if event.returncode > 0 or (event.returncode < 0 and not process.is_robot):
                raise RunError(f"{process.name} failed with status {event.returncode}; see above")
            return Shutdown(reason=f"{process.name} has finished") if process.ends_run else None

        return Node(
            package="oddic_ros",
            executable="oddic_host",
            exec_name=process.name.split(",")[0],
            arguments=process.write(self.scratch),
            additional_env={"OPENBLAS_NUM_THREADS": "1"},
            output="screen",
            on_exit=on_exit,
            # The monitor still has its plots to draw.
            sigterm_timeout="5" if process.is_robot else "120",
        )


def consensus_launch() -> LaunchDescription:
    def start(context: LaunchContext) -> list[Any]:
        launch = _Launch(context)
        return launch.actions(launch.fleet())

    arguments = {"scenario": ("paper_seven", _SCENARIO), **_ANY_LAUNCH, **_ANY_FLEET, **_SIM_TIME}
    return _description(arguments, start)


def robot_launch() -> LaunchDescription:
    def start(context: LaunchContext) -> list[Any]:
        launch = _Launch(context)
        name, planner = launch.argument("robot").text(), launch.planner
        return launch.actions(
            [
                Process(node.kind, [node], ends_run=True, ros_arguments=planner.enclave(name))
                for node in planner.robot(name)
            ]
        )

    required = {
        "scenario": (None, _SCENARIO),
        "robot": (None, "This robot's name in the scenario."),
    }
    return _description({**required, **_ANY_LAUNCH, **_SIM_TIME}, start)


def _description(
    arguments: Arguments, start: Callable[[LaunchContext], list[Any]]
) -> LaunchDescription:
    def checked_start(context: LaunchContext) -> list[Any]:
        actions: list[Any] = []
        # Launch would turn the exception into status 1, and bad input is to give 2.
        if status := exit_status(lambda: actions.extend(start(context))):
            sys.exit(status)
        return actions

    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=checked_start)])
