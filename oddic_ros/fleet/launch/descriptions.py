"""What each launch file starts. The files in `launch/` only name what is here."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    LogInfo,
    OpaqueFunction,
)

from oddic_ros.errors import BadInputError, RunError, exit_status, printable
from oddic_ros.fleet.gazebo import versions, world
from oddic_ros.fleet.gazebo.paths import search_paths
from oddic_ros.fleet.launch.actions import Launch
from oddic_ros.fleet.launch.arguments import CONSENSUS, GAZEBO, ROBOT, Arguments
from oddic_ros.fleet.launch.process_supervisor import Bridge, fail_at_exit
from oddic_ros.fleet.launch.scope import Scope
from oddic_ros.fleet.process_supervisor import Stage
from oddic_ros.plugins.files import loaded, read_plugins
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import BAG


def consensus_launch() -> LaunchDescription:
    return _description(CONSENSUS, Launch.fleet)


def robot_launch() -> LaunchDescription:
    def start(launch: Launch) -> list[Any]:
        name, planner = launch.argument("robot").text(), launch.planner
        recorder = launch.recorder([name, *launch.scenario.in_neighbours.get(name, ())], name)
        plan, has_an_end = planner.on_board(name), launch.scenario.timing.rounds is not None
        if recorder:
            launch.prepare_folder([BAG])
        # Any other end is a failure, so that systemd starts the robot again.
        endings = (
            launch.supervisor.needed(p.name, ends_run=p.ends_run and has_an_end) for p in plan
        )
        return [*recorder, *map(launch.start, plan, endings)]

    return _description(ROBOT, start)


def gazebo_launch() -> LaunchDescription:
    def start(launch: Launch) -> list[Any]:
        installed = versions.installed_gazebo()
        dialect = installed.dialect if installed else versions.likely_dialect()
        texts = world.gazebo_files(
            launch.scenario, launch.planner.namespace, dialect, launch.planner.external
        )
        for name, text in texts.items():
            files.write_text(launch.scratch / name, text)
        wants_server, wants_bridge = (launch.argument(name).flag() for name in ("gazebo", "bridge"))
        packages = get_packages_with_prefixes()
        has_bridge = "ros_gz_bridge" in packages
        if (wants_server and not installed) or (wants_bridge and not has_bridge):
            raise RunError(
                f"Gazebo or ros_gz_bridge is missing; {versions.how_to_install('ros-gz')}. "
                "consensus.launch.py runs the same scenario without them"
            )
        own, scenario = launch.argument("world").text(), launch.scenario
        is_generated = wants_server and not own
        launch.planner.scenario = world.as_in_gazebo(scenario, is_generated=is_generated)
        actions = [LogInfo(msg=f"warning: {x}") for x in world.left_out(scenario) if is_generated]
        if installed and wants_server:
            path = Path(own).expanduser() if own else launch.scratch / world.WORLD
            if not path.is_file():
                raise BadInputError(f"launch argument: world: {path} is not a file")
            server_only = ["-s"] if launch.argument("headless").flag() else []
            has_lidars = scenario.motion and world.has_lidars(scenario.motion, scenario.robots)
            if server_only and has_lidars and not os.environ.get("DISPLAY"):
                server_only.append("--headless-rendering")
            command = [*installed.command, "-r", *server_only, str(path.absolute())]
            on_exit = launch.supervisor.needed("Gazebo", ends_run=True)
            paths = search_paths(packages) if own else {}
            actions.append(
                launch.supervisor.start(
                    ExecuteProcess, on_exit, Stage.WORLD, cmd=command, additional_env=paths
                )
            )
        fleet = launch.fleet(is_new_world=wants_server, is_bridged=wants_bridge)
        if wants_bridge:
            enclave = launch.planner.enclave(node="simulator")
            config = launch.parameter_file("bridge", config_file=str(launch.scratch / world.BRIDGE))
            bridge = Bridge(
                launch.supervisor, config, enclave, launch.drivers, owns_gazebo=wants_server
            )
            actions += bridge.start()
        return [*actions, *fleet]

    return _description(GAZEBO, start)


def _description(arguments: Arguments, start: Callable[[Launch], list[Any]]) -> LaunchDescription:
    def checked_start(context: LaunchContext) -> list[Any]:
        scope, actions = Scope(context, arguments), list[Any]()
        for note in scope.notes:
            LogInfo(msg=printable(note)).execute(context)

        def plan() -> None:
            with loaded(read_plugins([scope.text("plugins")])):
                launch = Launch(context, scope)
                processes = start(launch)
                actions.extend(LogInfo(msg=printable(line)) for line in launch.first_words())
            actions.extend([launch.supervisor.watch_the_start(), *processes])

        if status := exit_status(plan):
            # Launch would turn an exception into status 1, and bad input is to give 2.
            if scope.is_whole_launch:
                sys.exit(status)
            fail_at_exit(context, "oddic_ros has started nothing; see the error above")
        return actions

    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    # The group keeps the defaults from whatever is launched after this file.
    return LaunchDescription([GroupAction(declarations), OpaqueFunction(function=checked_start)])
