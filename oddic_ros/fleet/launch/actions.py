"""Turns a plan's processes into actions of `ros2 launch`."""

import atexit
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchContext
from launch.actions import ExecuteProcess
from launch_ros.actions import Node

from oddic_ros.errors import RunError
from oddic_ros.fleet import recording
from oddic_ros.fleet.gazebo import versions
from oddic_ros.fleet.launch.process_supervisor import LaunchSupervisor, OnExit, goes_on_without
from oddic_ros.fleet.launch.scope import Scope
from oddic_ros.fleet.overrides import scenario_overrides
from oddic_ros.fleet.plan import (
    MAX_SPEED,
    RECORDER,
    Planner,
    Process,
    enclave_path,
    namespace_under,
)
from oddic_ros.fleet.process_supervisor import Stage
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import BAG, run_files
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import config_folder, load_scenario


class Launch:
    """One launch file's arguments, scenario, processes and scratch folder."""

    def __init__(self, context: LaunchContext, scope: Scope) -> None:
        self._scope = scope
        self._has_prefix = bool(context.launch_configurations.get("launch-prefix"))
        texts = {name: given.text for name, given in scope.given.items()}
        overrides = scenario_overrides(texts, lambda name: f"launch argument {name}:=")
        self.scenario = load_scenario(scope.text("scenario"), overrides)
        self._scratch = tempfile.TemporaryDirectory(prefix="oddic_")
        atexit.register(self._scratch.cleanup)
        self.scratch = Path(self._scratch.name)
        self._has_monitor = False
        self.supervisor = LaunchSupervisor(context, self.scratch, self._last_words)
        pushed = context.launch_configurations.get("ros_namespace", "/")
        self._recorder_name = None
        if self.argument("record").flag():
            self._recorder_name = recording.ROS2_BAG_NODE if recording.has_ros2_bag() else RECORDER
        self.planner = Planner(
            self.scenario,
            self.scratch,
            namespace=namespace_under(pushed, scope.text("namespace"), texts.get("robot", "")),
            audience=[self._recorder_name] if self._recorder_name else [],
            external=self._external() if scope.offers("external") else (),
            speed=self._speed() if scope.offers("speed") else None,
            # Under Gazebo it is not a choice.
            use_sim_time=not scope.offers("use_sim_time") or self.argument("use_sim_time").flag(),
        )
        out = self.argument("out").text() or files.default_folder(self.scenario.name)
        self.folder = Path(out).expanduser().absolute()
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
            *scenario.lines_on_files(),
            *(f"warning: {each}" for each in warnings_for(scenario)),
        ]

    def _last_words(self) -> list[str]:
        self._scratch.cleanup()
        if not (verdict := self._has_monitor and files.verdict_in(self.folder)):
            return []
        where = f" in {self.planner.namespace}" if self.planner.namespace != "/" else ""
        return [f"Results are in {self.folder}", f"VERDICT{where}: {verdict}"]

    def _speed(self) -> float:
        if not 0 < (speed := self.argument("speed").number()) <= MAX_SPEED:
            self.argument("speed").fail(f"write a number above 0, up to {MAX_SPEED:,}")
        return speed

    def _external(self) -> list[str]:
        return re.findall(r"[^\s,\[\]]+", self.argument("external").text())

    def prepare_folder(self, names: Sequence[str]) -> None:
        overwrite = self.argument("overwrite").flag()
        files.prepare_folder(self.folder, names, overwrite=overwrite, remedy="overwrite:=true")

    def fleet(self, *, is_new_world: bool = False, is_bridged: bool = False) -> list[Any]:
        processes = self.argument("processes")
        recorder = self.recorder(self.scenario.robots)
        plan = self.planner.fleet(
            self.folder,
            overwrite=self.argument("overwrite").flag(),
            processes=processes.integer() if processes.content else None,
            is_new_world=is_new_world,
            is_bridged=is_bridged,
        )
        rviz = self._rviz()
        self.prepare_folder(run_files(with_bag=self.argument("record").flag()))
        self._has_monitor = True
        started = (self.start(each, self.supervisor.in_a_fleet(each)) for each in plan)
        return [*recorder, *rviz, *started]

    def recorder(self, robots: Iterable[str], on_board: str = "") -> list[Any]:
        if not self._recorder_name:
            return []
        bag = self.folder / BAG
        on_exit = (
            goes_on_without("the recorder") if on_board else self.supervisor.needed("the recorder")
        )
        if self._recorder_name == RECORDER:
            return [self.start(self.planner.recorder(bag, robots, on_board), on_exit)]
        topics = recording.bag_topics(self.scenario, self.planner.namespace, robots, on_board)
        enclave = enclave_path(self.planner.namespace, on_board, "monitor")
        return [
            self.supervisor.start(
                ExecuteProcess,
                on_exit,
                Stage.SERVICE,
                cmd=recording.ros2_bag_command(topics, bag, self.scratch),
                additional_env={"ROS_SECURITY_ENCLAVE_OVERRIDE": enclave},
            )
        ]

    def start(self, process: Process, on_exit: OnExit) -> Node:
        node = self.supervisor.start(
            Node,
            on_exit,
            process.stage,
            package="oddic_ros",
            executable="oddic_host",
            exec_name=process.name.split(",")[0],
            arguments=process.write(self.scratch),
            additional_env={"OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C waits until Python has started and can take it without a traceback.
            prefix=None if self._has_prefix else "env --block-signal=INT",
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
            raise RunError(f"RViz is not installed; {versions.how_to_install('rviz2')}")
        layout = ["-d", str(config_folder() / "fleet.rviz")]
        return [
            self.supervisor.start(
                Node,
                lambda _status: [],
                Stage.ROBOT,
                output="log",
                package="rviz2",
                executable="rviz2",
                namespace=self.planner.namespace,
                arguments=[*layout, *self.planner.enclave(node="operator")],
                parameters=[self.parameter_file("rviz")],
            )
        ]
