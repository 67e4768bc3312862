"""Executes a plan under `ros2 launch`. The files in `launch/` only name what is here."""

import atexit
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    LogInfo,
    OpaqueFunction,
)
from launch_ros.actions import Node

from oddic_ros.errors import BadInputError, RunError, exit_status, printable
from oddic_ros.fleet import gazebo, launch_arguments, recording, world
from oddic_ros.fleet.launch_arguments import Arguments
from oddic_ros.fleet.launch_endings import Bridge, Crew, OnExit, fail_at_exit, goes_on_without
from oddic_ros.fleet.launch_scope import Scope
from oddic_ros.fleet.overrides import scenario_overrides
from oddic_ros.fleet.plan import MAX_SPEED, Planner, Process, enclave_path, namespace_under
from oddic_ros.fleet.runner import SECONDS_TO_FINISH, SECONDS_TO_STOP
from oddic_ros.record import folder as files
from oddic_ros.record.names import BAG, run_files
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import config_folder, load_scenario


class _Launch:
    """One launch file's arguments, scenario, processes and scratch folder."""

    def __init__(self, context: LaunchContext, scope: Scope, *, use_sim_time: bool = False) -> None:
        self._scope = scope
        self._has_prefix = bool(context.launch_configurations.get("launch-prefix"))
        texts = {name: given.text for name, given in scope.given.items()}
        overrides = scenario_overrides(texts, lambda name: f"launch argument {name}:=")
        self.scenario = load_scenario(scope.text("scenario"), overrides)
        self._scratch = tempfile.TemporaryDirectory(prefix="oddic_")
        atexit.register(self._scratch.cleanup)
        self.scratch = Path(self._scratch.name)
        self.crew = Crew(context, self._last_words)
        pushed = context.launch_configurations.get("ros_namespace", "/")
        self.planner = Planner(
            self.scenario,
            self.scratch,
            namespace=namespace_under(pushed, scope.text("namespace"), texts.get("robot", "")),
            use_sim_time=use_sim_time or self.argument("use_sim_time").flag(),
        )
        out = self.argument("out").text() or files.default_folder(self.scenario.name)
        self.folder = Path(out).expanduser().absolute()
        self._has_monitor = False
        # The processes that command wheels.
        self.drivers: list[Node] = []

    def argument(self, name: str) -> Entry:
        return Entry(self._scope.text(name), "launch argument", path=name)

    def first_words(self) -> list[str]:
        scenario, namespace = self.scenario, self.planner.namespace
        arguments = [
            f"{name}:={given.text}{' (inherited)' * given.is_inherited}"
            for name, given in self._scope.given.items()
            if given.text
        ]
        return [
            f"Running {scenario.name}: {len(scenario.robots)} robots under {scenario.rule.title}"
            + (f", in {namespace}" if namespace != "/" else "")
            + f". Arguments: {' '.join(arguments) or 'none'}",
            *(scenario.graph_file.lines() if scenario.graph_file else ()),
            *(f"warning: {each}" for each in warnings_for(scenario)),
        ]

    def _last_words(self) -> list[str]:
        self._scratch.cleanup()
        if not (verdict := self._has_monitor and files.verdict_in(self.folder)):
            return []
        where = f" in {self.planner.namespace}" if self.planner.namespace != "/" else ""
        return [f"Results are in {self.folder}", f"VERDICT{where}: {verdict}"]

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
            overwrite=self.argument("overwrite").flag(),
            external=self.external(),
            processes=processes.integer() if processes.content else None,
            speed=speed,
            is_new_world=is_new_world,
        )
        rviz = self._rviz()
        self.prepare_folder(run_files(with_bag=self.argument("record").flag()))
        self._has_monitor = True
        return [*recorder, *rviz, *(self.start(each, self.crew.in_a_fleet(each)) for each in plan)]

    def recorder(self, robots: Iterable[str], on_board: str = "") -> list[Any]:
        if not self.argument("record").flag():
            return []
        bag = self.folder / BAG
        on_exit = goes_on_without("the recorder") if on_board else self.crew.needed("the recorder")
        if not recording.has_ros2_bag():
            return [self.start(self.planner.recorder(bag, robots, on_board), on_exit)]
        self.planner.audience.append(recording.ROS2_BAG_NODE)
        topics = recording.bag_topics(self.scenario, self.planner.namespace, robots)
        enclave = enclave_path(self.planner.namespace, on_board, "monitor")
        return [
            self.crew.start(
                ExecuteProcess,
                on_exit,
                cmd=recording.ros2_bag_command(topics, bag, self.scratch),
                additional_env={"ROS_SECURITY_ENCLAVE_OVERRIDE": enclave},
                sigterm_timeout=str(SECONDS_TO_FINISH),
            )
        ]

    def start(self, process: Process, on_exit: OnExit) -> Node:
        stops_first = process.is_robot or process.commands_wheels
        node = self.crew.start(
            Node,
            on_exit,
            stops_first=stops_first,
            package="oddic_ros",
            executable="oddic_host",
            exec_name=process.name.split(",")[0],
            arguments=process.write(self.scratch),
            additional_env={"OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C waits until Python has started and can take it without a traceback.
            prefix=None if self._has_prefix else "env --block-signal=INT",
            sigterm_timeout=str(SECONDS_TO_STOP if stops_first else SECONDS_TO_FINISH),
        )
        self.drivers += [node] if process.commands_wheels else []
        return node

    def parameter_file(self, name: str, **parameters: str) -> Path:
        """Given a mapping, launch would write such a file itself, and never remove it."""
        path, values = self.scratch / f"{name}_parameters.yaml", dict[str, Any](parameters)
        values["use_sim_time"] = self.planner.use_sim_time
        files.write_text(path, yaml.safe_dump({"/**": {"ros__parameters": values}}))
        return path

    def _rviz(self) -> list[Any]:
        if not self.argument("rviz").flag():
            return []
        if "rviz2" not in get_packages_with_prefixes():
            raise RunError(f"RViz is not installed; {gazebo.how_to_install('rviz2')}")
        layout = ["-d", str(config_folder() / "fleet.rviz")]
        return [
            self.crew.start(
                Node,
                lambda _status: [],
                stops_first=True,
                output="log",
                package="rviz2",
                executable="rviz2",
                namespace=self.planner.namespace,
                arguments=[*layout, *self.planner.enclave(node="operator")],
                parameters=[self.parameter_file("rviz")],
            )
        ]


def consensus_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        if not 0 < (speed := launch.argument("speed").number()) <= MAX_SPEED:
            launch.argument("speed").fail(f"write a number above 0, up to {MAX_SPEED:,}")
        return launch.fleet(speed)

    return _description(launch_arguments.CONSENSUS, start)


def robot_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        name, planner = launch.argument("robot").text(), launch.planner
        recorder = launch.recorder([name, *launch.scenario.in_neighbours.get(name, ())], name)
        plan, has_an_end = planner.on_board(name), launch.scenario.timing.rounds is not None
        if recorder:
            launch.prepare_folder([BAG])
        # Any other end is a failure, so that systemd starts the robot again.
        endings = (launch.crew.needed(p.name, ends_run=p.ends_run and has_an_end) for p in plan)
        return [*recorder, *map(launch.start, plan, endings)]

    return _description(launch_arguments.ROBOT, start)


def gazebo_launch() -> LaunchDescription:
    def start(launch: _Launch) -> list[Any]:
        installed = gazebo.installed_gazebo()
        dialect = installed.dialect if installed else gazebo.likely_dialect()
        texts = world.gazebo_files(
            launch.scenario, launch.planner.namespace, dialect, launch.external()
        )
        for name, text in texts.items():
            files.write_text(launch.scratch / name, text)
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
            on_exit = launch.crew.needed("Gazebo", ends_run=True)
            actions.append(launch.crew.start(ExecuteProcess, on_exit, cmd=command))
        fleet = launch.fleet(speed=None, is_new_world=wants_server)
        if wants_bridge:
            enclave = launch.planner.enclave(node="simulator")
            config = launch.parameter_file("bridge", config_file=str(launch.scratch / world.BRIDGE))
            bridge = Bridge(launch.crew, config, enclave, launch.drivers, owns_gazebo=wants_server)
            actions += bridge.start()
        return [*actions, *fleet]

    return _description(launch_arguments.GAZEBO, start, use_sim_time=True)


def _description(
    arguments: Arguments, start: Callable[[_Launch], list[Any]], *, use_sim_time: bool = False
) -> LaunchDescription:
    def checked_start(context: LaunchContext) -> list[Any]:
        scope, actions = Scope(context, arguments), list[Any]()
        for note in scope.notes:
            LogInfo(msg=printable(note)).execute(context)

        def plan() -> None:
            launch = _Launch(context, scope, use_sim_time=use_sim_time)
            processes = start(launch)
            actions.extend([*(LogInfo(msg=printable(w)) for w in launch.first_words()), *processes])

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
