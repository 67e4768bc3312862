"""One process of a fleet's plan: any number of nodes, each with its namespace and parameters."""

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from rclpy.parameter import Parameter

from oddic_ros.nodes.runtime import FleetNode, exit_after, spin

# Every service is two more endpoints for each other process to discover.
_MOST_NODES_WITH_SERVICES = 4


def host(
    nodes: Sequence[Mapping[str, Any]], ros_arguments: Sequence[str], must_end: Callable[[], bool]
) -> None:
    services = len(nodes) <= _MOST_NODES_WITH_SERVICES
    spin([partial(_make, services=services, **node) for node in nodes], ros_arguments, must_end)


def _make(
    kind: str,
    namespace: str,
    parameters: Mapping[str, Any],
    arguments: Mapping[str, Any],
    *,
    services: bool,
) -> FleetNode:
    # Imported by name, so that a robot's process never loads what a monitor needs.
    node_class = getattr(import_module(f"oddic_ros.nodes.{kind}"), f"{kind.title()}Node")
    values = {name: list(v) if isinstance(v, tuple) else v for name, v in parameters.items()}
    if not services:
        values["start_type_description_service"] = False
    node: FleetNode = node_class(
        # A node's own remapping outranks the one that a launch file gives the whole process.
        cli_args=["--ros-args", "-r", f"__ns:={namespace}"],
        parameter_overrides=[Parameter(name, value=v) for name, v in values.items() if v != []],
        start_parameter_services=services,
        planned=[name for name, value in values.items() if value != []],
        **arguments,
    )
    return node


def main() -> None:
    if len(sys.argv) < 2 or not sys.argv[1].endswith(".json"):
        sys.exit("oddic_host is started by `oddic run` and by the launch files")
    plan = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))

    def is_orphaned() -> bool:
        return bool(os.getppid() != plan["parent"])

    exit_after(lambda: host(plan["nodes"], sys.argv[2:], is_orphaned))


if __name__ == "__main__":
    main()
