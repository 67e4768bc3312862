"""Which nodes a scenario needs, and in which processes. `oddic run` and `launch/` follow it."""

import json
import os
import posixpath
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from oddic_ros.errors import BadInputError, listing, require_libraries
from oddic_ros.fleet.recording import bag_topics
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.members import member_of, require_member
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.names import NAME_PATTERN

MAX_LIVE_ROBOTS = 1000
# DDS discovery finds about a hundred processes on one host.
MAX_PROCESSES = 90
# Beyond this, start-up is slow and the default discovery settings begin to miss peers.
_MOST_ROBOTS_IN_OWN_PROCESSES = 24
_MOST_SHARED_PROCESSES = 8


@dataclass(frozen=True)
class NodePlan:
    kind: str
    namespace: str
    parameters: dict[str, Any]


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

    def write(self, folder: Path) -> list[str]:
        """Save what the host needs, and return its arguments."""
        path = folder / f"process_{len(list(folder.iterdir()))}.json"
        plan = {"parent": os.getpid(), "nodes": [asdict(node) for node in self.nodes]}
        path.write_text(json.dumps(plan), encoding="utf-8")
        return [str(path), *self.ros_arguments]


class Planner:
    def __init__(
        self, scenario: Scenario, scratch: Path, *, namespace: str = "/", use_sim_time: bool = False
    ) -> None:
        """`scratch` must last until the processes have started."""
        self.scenario = scenario
        self.namespace = fleet_namespace(namespace)
        # The nodes that every robot waits for before it exits.
        self.audience: list[str] = []
        self._use_sim_time = use_sim_time
        self._scenario_file = scratch / "scenario.yaml"

    def fleet(
        self,
        out: Path,
        *,
        external: Collection[str] = (),
        processes: int | None = None,
        speed: float | None = 1.0,
    ) -> list[Process]:
        """The monitor, and every robot but the `external` ones, which run elsewhere.

        Robots that move get the built-in simulator at this `speed`, unless that is None.
        """
        is_simulated = self.scenario.motion is not None and speed is not None
        self._use_sim_time |= is_simulated
        self.audience.append("monitor")
        plan = [self._service("monitor", out=str(out)), *self._hosted(external, processes)]
        if is_simulated:
            plan.append(self._service("simulator", speed=speed, external=tuple(external)))
        return plan

    def recorder(self, bag: Path, robots: Iterable[str]) -> Process:
        """Plan this before the robots, so that they wait for it."""
        require_libraries("rosbags", "mcap")
        self.audience.append("recorder")
        topics = bag_topics(self.scenario, self.namespace, robots)
        node = self._node("recorder", "", bag=str(bag), **topics._asdict())
        return Process("recorder", [node], ros_arguments=self.enclave(node="monitor"))

    def robot(self, name: str) -> list[NodePlan]:
        """The node that takes part in the rounds, and the driver if robots move."""
        listeners = tuple(self.audience)
        scenario, member = self.scenario, member_of(self.scenario, name, listeners)
        if name in scenario.disruptors:
            nodes = [self.node("disruptor", name, listeners=listeners)]
        else:
            settings = {**scenario.rule.as_data(), **scenario.timing.as_data(), **member.as_data()}
            settings["algorithm"] = settings.pop("name")
            nodes = [self._node("robot", name, **settings)]
        if motion := scenario.motion:
            place = motion.place_of(name, self.namespace, has_slot=name in scenario.compliant)
            settings = {**motion.driving.as_data(), **motion.topics[name].as_data()}
            nodes.append(self._node("driver", name, **settings, **place.as_data()))
        return nodes

    def _service(self, kind: str, **parameters: Any) -> Process:
        node, enclave = self.node(kind, **parameters), self.enclave(node=kind)
        return Process(kind, [node], ends_run=kind == "monitor", ros_arguments=enclave)

    def enclave(self, robot: str = "", node: str = "") -> list[str]:
        return ["--ros-args", "--enclave", enclave_path(self.namespace, robot, node)]

    def node(self, kind: str, robot: str = "", **parameters: Any) -> NodePlan:
        """A node that reads the whole scenario."""
        if not self._scenario_file.exists():
            self._scenario_file.write_text(expanded_text(self.scenario), encoding="utf-8")
        return self._node(kind, robot, scenario=str(self._scenario_file), **parameters)

    def _node(self, kind: str, robot: str, **parameters: Any) -> NodePlan:
        if self._use_sim_time:
            parameters["use_sim_time"] = True
        namespace = posixpath.join(self.namespace, robot) if robot else self.namespace
        return NodePlan(kind, namespace, parameters)

    def _hosted(self, external: Collection[str], processes: int | None) -> list[Process]:
        for name in external:
            require_member(self.scenario, name)
        names = [name for name in self.scenario.robots if name not in external]
        if len(names) > MAX_LIVE_ROBOTS:
            raise BadInputError(
                f"{self.scenario.name}: robots: {len(names):,} are more than the limit of "
                f"{MAX_LIVE_ROBOTS:,} for a live run on one computer; use `oddic simulate`"
            )
        if processes is None:
            shared = min(os.cpu_count() or 1, _MOST_SHARED_PROCESSES)
            processes = len(names) if len(names) <= _MOST_ROBOTS_IN_OWN_PROCESSES else shared
        elif not 1 <= processes <= MAX_PROCESSES:
            raise BadInputError(f"processes: use 1 to {MAX_PROCESSES}, not {processes}")
        groups = [names[first::processes] for first in range(min(processes, len(names)))]
        return [
            Process(
                listing(group, most=3),
                [node for name in group for node in self.robot(name)],
                ros_arguments=self.enclave(group[0]) if len(group) == 1 else (),
            )
            for group in groups
        ]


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
