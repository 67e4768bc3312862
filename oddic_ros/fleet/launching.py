"""Executes a plan under `ros2 launch`. The files in `launch/` only name what is here."""

import atexit
import posixpath
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    LogInfo,
    OpaqueFunction,
)
from launch_ros.actions import Node

from oddic_ros.errors import BadInputError, RunError, exit_status
from oddic_ros.fleet import gazebo, launch_arguments, recording, world
from oddic_ros.fleet.launch_arguments import Arguments
from oddic_ros.fleet.launch_endings import Bridge, OnExit, goes_on_without, in_a_fleet, needed
from oddic_ros.fleet.overrides import scenario_overrides
from oddic_ros.fleet.plan import Planner, Process, enclave_path
from oddic_ros.record import folder as files
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import config_folder, load_scenario


class _Launch:
    """One launch's arguments, scenario and scratch folder."""

    def __init__(self, context: LaunchContext, *, use_sim_time: bool = False) -> None:
        self._given: Mapping[str, Any] = context.launch_configurations
        self.scenario = load_scenario(self._given["scenario"], scenario_overrides(self._given))
        scratch = tempfile.TemporaryDirectory(prefix="oddic_")
        atexit.register(scratch.cleanup)
        self.scratch = Path(scratch.name)
        pushed = self._given.get("ros_namespace", "/")
        self.planner = Planner(
            self.scenario,
            self.scratch,
            namespace=posixpath.join(pushed, self._given["namespace"]),
            use_sim_time=use_sim_time or self.argument("use_sim_time").flag(),
        )
        out = self.argument("out").text() or files.default_folder(self.scenario.name)
        self.folder = Path(out).expanduser().absolute()
        # The processes that command wheels.
        self.drivers: list[Node] = []

    def argument(self, name: str) -> Entry:
        return Entry(self._given[name], "launch argument", path=name)

    def external(self) -> list[str]:
        return re.findall(r"[^\s,\[\]]+", self.argument("external").text())

    def prepare_folder(self, names: Sequence[str]) -> None:
        overwrite = self.argument("overwrite").flag()
        files.prepare_folder(self.folder, names, overwrite=overwrite, remedy="overwrite:=true")

    def fleet(self, speed: float | None, *, is_new_world: bool = False) -> list[Any]:
        processes = self.argument("processes")
        recorder = self.recorder(self.scenario.robots)
        plan = self.planner.fleet(
            self.folder,
            external=self.external(),
            processes=processes.integer() if processes.content else None,
            speed=speed,
            is_new_world=is_new_world,
        )
        rviz = self._rviz()
        self.prepare_folder(files.run_files(with_bag=self.argument("record").flag()))
        return [*recorder, *rviz, *(self.start(each, in_a_fleet(each)) for each in plan)]

    def recorder(self, robots: Iterable[str], on_board: str = "") -> list[Any]:
        if not self.argument("record").flag():
            return []
        bag = self.folder / files.BAG
        on_exit = goes_on_without("the recorder") if on_board else needed("the recorder")
        if not recording.has_ros2_bag():
            return [self.start(self.planner.recorder(bag, robots, on_board), on_exit)]
        self.planner.audience.append(recording.ROS2_BAG_NODE)
        topics = recording.bag_topics(self.scenario, self.planner.namespace, robots)
        enclave = enclave_path(self.planner.namespace, on_board, "monitor")
        return [
            ExecuteProcess(
                cmd=recording.ros2_bag_command(topics, bag, self.scratch),
                additional_env={"ROS_SECURITY_ENCLAVE_OVERRIDE": enclave},
                sigterm_timeout="120",
                output="screen",
                on_exit=on_exit,
            )
        ]

    def start(self, process: Process, on_exit: OnExit) -> Node:
        node = Node(
            package="oddic_ros",
            executable="oddic_host",
            exec_name=process.name.split(",")[0],
            arguments=process.write(self.scratch),
            additional_env={"OPENBLAS_NUM_THREADS": "1"},
            # The monitor still has its plots to draw.
            sigterm_timeout="5" if process.is_robot or process.commands_wheels else "120",
            output="screen",
            on_exit=on_exit,
        )
        self.drivers += [node] if process.commands_wheels else []
        return node

    def _rviz(self) -> list[Any]:
        if not self.argument("rviz").flag():
            return []
        if "rviz2" not in get_packages_with_prefixes():
            raise RunError(f"RViz is not installed; {gazebo.how_to_install('rviz2')}")
        layout = ["-d", str(config_folder() / "fleet.rviz")]
        return [
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=self.planner.namespace,
                arguments=[*layout, *self.planner.enclave(node="operator")],
                parameters=[{"use_sim_time": self.planner.use_sim_time}],
            )
        ]


def consensus_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        if (speed := launch.argument("speed").number()) <= 0:
            launch.argument("speed").fail("write a number above 0")
        return launch.fleet(speed)

    return _description(launch_arguments.CONSENSUS, start)


def robot_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        name, planner = launch.argument("robot").text(), launch.planner
        recorder = launch.recorder([name, *launch.scenario.in_neighbours.get(name, ())], name)
        plan, has_an_end = planner.on_board(name), launch.scenario.timing.rounds is not None
        if recorder:
            launch.prepare_folder([files.BAG])
        # Any other end is a failure, so that systemd starts the robot again.
        return [
            *recorder,
            *(launch.start(p, needed(p.name, ends_run=p.ends_run and has_an_end)) for p in plan),
        ]

    return _description(launch_arguments.ROBOT, start)


def gazebo_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        installed = gazebo.installed_gazebo()
        dialect = installed.dialect if installed else gazebo.likely_dialect()
        texts = world.gazebo_files(
            launch.scenario, launch.planner.namespace, dialect, launch.external()
        )
        for name, text in texts.items():
            (launch.scratch / name).write_text(text, encoding="utf-8")
        wants_server, wants_bridge = (launch.argument(name).flag() for name in ("gazebo", "bridge"))
        has_bridge = "ros_gz_bridge" in get_packages_with_prefixes()
        if (wants_server and not installed) or (wants_bridge and not has_bridge):
            raise RunError(
                f"Gazebo or ros_gz_bridge is missing; {gazebo.how_to_install('ros-gz')}. "
                "consensus.launch.py runs the same scenario without them"
            )
        actions = []
        if installed and wants_server:
            own = launch.argument("world").text()
            path = Path(own).expanduser() if own else launch.scratch / world.WORLD
            if not path.is_file():
                raise BadInputError(f"launch argument: world: {path} is not a file")
            server_only = ["-s"] if launch.argument("headless").flag() else []
            command = [*installed.command, "-r", *server_only, str(path.absolute())]
            on_exit = needed("Gazebo", ends_run=True)
            actions.append(ExecuteProcess(cmd=command, output="screen", on_exit=on_exit))
        fleet = launch.fleet(speed=None, is_new_world=wants_server)
        if wants_bridge:
            enclave = launch.planner.enclave(node="simulator")
            config = launch.scratch / world.BRIDGE
            actions += Bridge(config, enclave, launch.drivers, owns_gazebo=wants_server).start()
        return [*actions, *fleet]

    return _description(launch_arguments.GAZEBO, start, use_sim_time=True)


def _description(
    arguments: Arguments, start: Callable[[_Launch], list[Any]], *, use_sim_time: bool = False
) -> LaunchDescription:
    def checked_start(context: LaunchContext) -> list[Any]:
        actions: list[Any] = []

        def plan() -> None:
            launch = _Launch(context, use_sim_time=use_sim_time)
            actions.extend(
                LogInfo(msg=f"warning: {each}") for each in warnings_for(launch.scenario)
            )
            actions.extend(start(launch))

        # Launch would turn the exception into status 1, and bad input is to give 2.
        if status := exit_status(plan):
            sys.exit(status)
        return actions

    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=checked_start)])
