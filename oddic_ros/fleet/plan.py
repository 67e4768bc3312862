"""Which nodes a scenario needs, and in which processes. `oddic run` and `launch/` follow it."""

import json
import os
import posixpath
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from oddic_ros.errors import BadInputError, listing
from oddic_ros.fleet.process_supervisor import Stage
from oddic_ros.fleet.recording import bag_topics
from oddic_ros.graphs.names import NAME_PATTERN
from oddic_ros.installing import require_libraries
from oddic_ros.nodes.common.parent_lock import hold_lock
from oddic_ros.plugins.files import in_force
from oddic_ros.protocol.member import Names
from oddic_ros.record.files.folder import write_text
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.fingerprint import fingerprint
from oddic_ros.scenario.members import (
    briefing_of,
    heard_by,
    live_member_of,
    member_of,
    place_of,
    require_member,
)
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.algorithm import parameter_for

RECORDER = "recorder"
MAX_LIVE_ROBOTS = 1000
# DDS discovery finds about a hundred processes on one host.
MAX_PROCESSES = 90
MAX_SPEED = 1_000_000
# Beyond this, start-up is slow and the default discovery settings begin to miss peers.
_MOST_ROBOTS_IN_OWN_PROCESSES = 24
_MOST_SHARED_PROCESSES = 8


@dataclass(frozen=True)
class NodePlan:
    kind: str
    namespace: str
    parameters: dict[str, Any]
    # For the node's constructor: what matters only among others in its process.
    arguments: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Process:
    name: str
    nodes: Sequence[NodePlan]
    # When this process ends, so does the run.
    ends_run: bool = False
    ros_arguments: Sequence[str] = ()

    @property
    def is_robot(self) -> bool:
        """A fleet is meant to outlive the loss of such a process."""
        return any(node.kind in ("robot", "disruptor") for node in self.nodes)

    @property
    def commands_wheels(self) -> bool:
        return any(node.kind in ("driver", "guard") for node in self.nodes)

    @property
    def stage(self) -> Stage:
        return Stage.ROBOT if self.is_robot or self.commands_wheels else Stage.SERVICE

    def write(self, folder: Path) -> list[str]:
        """Save what the host needs, and return its arguments."""
        path = folder / f"process_{len(list(folder.glob('process_*')))}.json"
        plan = {"parent": hold_lock(folder), "nodes": [asdict(node) for node in self.nodes]}
        write_text(path, json.dumps(plan))
        return [str(path), *self.ros_arguments]


class Planner:
    """All that one process must know of another is fixed here, so plans come in any order."""

    def __init__(
        self,
        scenario: Scenario,
        scratch: Path,
        *,
        namespace: str = "/",
        audience: Sequence[str] = (),
        external: Collection[str] = (),
        speed: float | None = None,
        use_sim_time: bool = False,
    ) -> None:
        """`scratch` must last until the processes have started.

        Robots wait for the nodes in `audience` before they exit. The `external` ones run elsewhere.
        Given a `speed`, those that move get the built-in simulator.
        """
        for name in external:
            require_member(scenario, name)
        self.scenario = scenario
        self.namespace = fleet_namespace(namespace)
        self.external = tuple(external)
        self._names = [name for name in scenario.robots if name not in external]
        self._speed = speed if scenario.motion and self._names else None
        self.use_sim_time = use_sim_time or self._speed is not None
        self._audience = tuple(audience)
        # Our own recorder reads the scenario from its file.
        self._scenario_recorders = tuple(each for each in audience if each != RECORDER)
        self._scratch = scratch
        self._plugins = tuple(plugin.path for plugin in in_force())
        if self._speed is not None:
            _require_pose_topics(scenario, self._names)

    def fleet(
        self,
        out: Path,
        *,
        overwrite: bool = False,
        processes: int | None = None,
        is_new_world: bool = False,
        is_bridged: bool = False,
    ) -> list[Process]:
        """The monitor, and every robot that is not external.

        In the simulator, or in another world that begins with the run, no earlier stop holds.
        The simulator and Gazebo's bridge give the poses, in place of TF.
        """
        names, motion, audience = self._names, self.scenario.motion, (*self._audience, "monitor")
        is_simulated = self._speed is not None
        if names and not (is_simulated or is_new_world):
            _require_poses(self.scenario)
        has_truth = is_simulated and motion and not motion.rehearsal.is_ideal
        memory = self._scratch / "drivers" if is_simulated or is_new_world else None
        true_poses = tuple(names) if has_truth else ()
        output = {"out": str(out), "overwrite": overwrite, "true_poses": true_poses}
        recording = {
            "recorders": self._audience,
            "scenario_recorders": self._scenario_recorders,
            "expanded": self._scenario_file,
        }
        plan = [self._service("monitor", recording, **output)]
        for group in self._groups(processes):
            nodes = [
                node
                for name in group
                for node in self._robot(
                    name, audience, memory, is_simulated=is_simulated or is_bridged
                )
            ]
            nodes = [self._among_others(node) for node in nodes] if len(group) > 1 else nodes
            enclave = self.enclave(group[0]) if len(group) == 1 else ()
            plan.append(Process(listing(group, most=3), nodes, ros_arguments=enclave))
        if guards := [node for name in names for node in self._guard(name)]:
            plan.append(Process("guard", guards, ros_arguments=self.enclave(node="guard")))
        if is_simulated:
            awaited = (*map(posixpath.basename, audience), "guard")
            options = {"speed": self._speed, "external": self.external, "awaited": awaited}
            plan.append(self._service("simulator", {}, **options))
        return plan

    def recorder(self, bag: Path, robots: Iterable[str], on_board: str = "") -> Process:
        """Robots wait for it if RECORDER is in their audience."""
        require_libraries("rosbags", "mcap")
        topics = bag_topics(self.scenario, self.namespace, robots, on_board)
        parameters = {"bag": str(bag), **topics._asdict()}
        node = NodePlan(RECORDER, self.namespace, parameters, {"expanded": self._scenario_file})
        return Process(RECORDER, [node], ros_arguments=self.enclave(on_board, "monitor"))

    def on_board(self, name: str) -> list[Process]:
        """One robot's process, and then its guard's if it has wheels to stop."""
        require_member(self.scenario, name)
        _require_poses(self.scenario)
        nodes, guards = self._robot(name, self._audience), self._guard(name)
        if recorders := self._scenario_recorders:
            seconds = self.scenario.timing.startup_timeout
            given = {"expanded": self._scenario_file, "recorders": recorders, "seconds": seconds}
            nodes.append(NodePlan("scenario", nodes[0].namespace, {}, given))
        enclave = self.enclave(name)
        own = Process(nodes[0].kind, nodes, ends_run=True, ros_arguments=enclave)
        return [own, *(Process("guard", [each], ros_arguments=enclave) for each in guards)]

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self.scenario)

    @cached_property
    def _awaits(self) -> dict[str, Names]:
        return {name: member_of(self.scenario, name).listeners for name in self.scenario.robots}

    @cached_property
    def _scenario_file(self) -> str:
        write_text(path := self._scratch / "scenario.yaml", expanded_text(self.scenario))
        return str(path)

    def _robot(
        self, name: str, listeners: Names, memory: Path | None = None, *, is_simulated: bool = False
    ) -> list[NodePlan]:
        """The node that takes part in the rounds, and the driver if robots move."""
        scenario, motion = self.scenario, self.scenario.motion
        common = {"fingerprint": self._fingerprint, "has_driver": motion is not None}
        if name in scenario.disruptors:
            nodes = [self._informed("disruptor", name, listeners=listeners, **common)]
        else:
            member = live_member_of(scenario, name, listeners)
            rule = {parameter_for(key): value for key, value in scenario.rule.as_data().items()}
            settings = {**rule, **scenario.timing.as_data(), **member.as_data()}
            settings |= self._tracking(name)
            for part in (scenario.leaders and scenario.leaders.convoy, briefing_of(scenario, name)):
                settings |= _under("leaders", part.as_data()) if part else {}
            if scenario.changes:
                settings |= _under("links", scenario.changes.linking_of(name).as_data())
            nodes = [self._node("robot", name, plugins=self._plugins, **settings, **common)]
        return (
            [*nodes, self._driver(motion, name, memory, is_simulated=is_simulated)]
            if motion
            else nodes
        )

    def _driver(
        self, motion: Motion, name: str, memory: Path | None, *, is_simulated: bool
    ) -> NodePlan:
        place, topics = place_of(self.scenario, motion, name, self.namespace), motion.topics[name]
        if is_simulated:
            # A simulated lidar may not see the bodies that are not simulated with it.
            place = replace(
                place, below_scan=tuple(dict.fromkeys([*place.below_scan, *self.external]))
            )
            topics = topics.simulated()
        lie = self.scenario.pose_lie_of(name)
        optional = {
            "memory": memory and str(memory),
            "obstacles": motion.obstacles and json.dumps([x.as_data() for x in motion.obstacles]),
            "pose_lie": lie and json.dumps(lie.as_data()),
        }
        settings = {**motion.driving.as_data(), **topics.as_data(), **place.as_data()}
        settings |= {key: value for key, value in optional.items() if value}
        return self._node("driver", name, **settings, guarded=True, fingerprint=self._fingerprint)

    def _among_others(self, node: NodePlan) -> NodePlan:
        """A robot cannot hide in a shared subscription from one that waits to see it."""
        if node.kind == "driver":
            return node
        name = posixpath.basename(node.namespace)
        awaited_by = [each for each in heard_by(self.scenario, name) if name in self._awaits[each]]
        return replace(node, arguments={"awaited_by": awaited_by})

    def _tracking(self, name: str) -> dict[str, Any]:
        tracking, sensing = self.scenario.tracking, self.scenario.sensing
        data = tracking.as_data() if tracking else {}
        if sensing:
            data["sensor"] = json.dumps(sensing.sensors[name].as_data())
        return _under("tracking", data)

    def _guard(self, name: str) -> list[NodePlan]:
        """It never follows `/clock`, which may stop with the very process that it watches."""
        if (motion := self.scenario.motion) is None or name in motion.own_controller:
            return []
        namespace = posixpath.join(self.namespace, name)
        return [NodePlan("guard", namespace, {"cmd_vel": motion.topics[name].cmd_vel})]

    def _service(self, kind: str, arguments: dict[str, Any], **parameters: Any) -> Process:
        node = replace(self._informed(kind, **parameters), arguments=arguments)
        enclave = self.enclave(node=kind)
        return Process(kind, [node], ends_run=kind == "monitor", ros_arguments=enclave)

    def enclave(self, robot: str = "", node: str = "") -> list[str]:
        return ["--ros-args", "--enclave", enclave_path(self.namespace, robot, node)]

    def _informed(self, kind: str, robot: str = "", **parameters: Any) -> NodePlan:
        """A node that reads the whole scenario."""
        scenario = self._scenario_file
        return self._node(kind, robot, scenario=scenario, plugins=self._plugins, **parameters)

    def _node(self, kind: str, robot: str, **parameters: Any) -> NodePlan:
        if self.use_sim_time:
            parameters["use_sim_time"] = True
        namespace = posixpath.join(self.namespace, robot) if robot else self.namespace
        return NodePlan(kind, namespace, parameters)

    def _groups(self, processes: int | None) -> list[list[str]]:
        """The robots that share each process."""
        names = self._names
        limit_live_robots(self.scenario.name, len(names))
        if processes is None:
            # The monitor gets a core, and states that stay within a process cost far less.
            shared = min(max((os.cpu_count() or 1) - 1, 1), _MOST_SHARED_PROCESSES)
            processes = len(names) if len(names) <= _MOST_ROBOTS_IN_OWN_PROCESSES else shared
        elif not 1 <= processes <= MAX_PROCESSES:
            raise BadInputError(f"processes: use 1 to {MAX_PROCESSES}, not {processes}")
        return [names[first::processes] for first in range(min(processes, len(names)))]


def _require_poses(scenario: Scenario) -> None:
    if scenario.motion and scenario.motion.lacks_poses:
        raise BadInputError(
            f"{scenario.name}: motion.poses is missing, and only a simulator can choose where the "
            "robots start; add `poses: measured`, or `poses: {r1: [x, y, yaw], ...}`"
        )


def _require_pose_topics(scenario: Scenario, robots: Iterable[str]) -> None:
    """The simulator cannot put a tracker's pose and the wheel odometry on one topic."""
    if not (motion := scenario.motion) or not (source := motion.rehearsal.source):
        return
    for name in robots:
        if len(motion.sources(name, "/").topics) == 1:
            raise BadInputError(
                f"{scenario.name}: motion.simulated.source: a live run needs a topic for each "
                f"robot's pose; add `topics: {{{name}: {{odom: {source}_pose}}, ...}}`"
            )


def _under(prefix: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {f"{prefix}.{key}": value for key, value in settings.items()}


def limit_live_robots(scenario: str, count: int) -> None:
    if count > MAX_LIVE_ROBOTS:
        raise BadInputError(
            f"{scenario}: robots: {count:,} are more than the limit of "
            f"{MAX_LIVE_ROBOTS:,} for a live run on one computer; use `oddic simulate`"
        )


def enclave_path(namespace: str, robot: str, node: str) -> str:
    """A robot's nodes share one SROS2 enclave. No robot's name can clash with the others."""
    return posixpath.join(namespace, robot or f"fleet/{node}")


def fleet_namespace(text: str) -> str:
    parts = [part for part in text.strip().split("/") if part]
    if not all(NAME_PATTERN.fullmatch(part) for part in parts):
        raise BadInputError(
            f"namespace: {text!r} is not a valid ROS name; use letters, digits, underscores and /"
        )
    return "/" + "/".join(parts)


def namespace_under(pushed: str, given: str, robot: str = "") -> str:
    """A bring-up often pushes the namespace that it also passes, which may be the robot's."""
    is_pushed = f"/{pushed.strip('/')}".endswith(f"/{given.strip('/')}")
    whole = fleet_namespace(pushed if is_pushed else posixpath.join(pushed, given))
    return posixpath.dirname(whole) if robot and posixpath.basename(whole) == robot else whole
