"""One process of a fleet's plan: any number of nodes, each with its namespace and parameters."""

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.parameter import Parameter

from oddic_ros.nodes.common.parent_lock import watch_lock
from oddic_ros.nodes.common.process_context import ProcessContext
from oddic_ros.nodes.common.runtime import FleetNode, exit_after, spin
from oddic_ros.nodes.executables import node_class


def host(
    nodes: Sequence[Mapping[str, Any]], ros_arguments: Sequence[str], must_end: Callable[[], bool]
) -> None:
    process_context = ProcessContext(len(nodes))
    if process_context.timer_queue and all(node["kind"] != "guard" for node in nodes):
        _run_in_longer_turns()
    spin([partial(_make, process_context, **node) for node in nodes], ros_arguments, must_end)


def _run_in_longer_turns() -> None:
    """Otherwise each packet from another such process interrupts a busy core."""
    with suppress(AttributeError, OSError):
        if os.sched_getscheduler(0) == os.SCHED_OTHER:
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def _make(
    process_context: ProcessContext,
    kind: str,
    namespace: str,
    parameters: Mapping[str, Any],
    arguments: Mapping[str, Any],
) -> FleetNode:
    values = {name: list(v) if isinstance(v, tuple) else v for name, v in parameters.items()}
    # Every service is two more endpoints for each other process to discover.
    if process_context.is_crowded:
        values["start_type_description_service"] = False
    node: FleetNode = node_class(kind)(
        # A node's own remapping outranks the one that a launch file gives the whole process.
        cli_args=["--ros-args", "-r", f"__ns:={namespace}"],
        parameter_overrides=[Parameter(name, value=v) for name, v in values.items() if v != []],
        start_parameter_services=not process_context.is_crowded,
        planned=[name for name, value in values.items() if value != []],
        process_context=process_context,
        **arguments,
    )
    return node


def host_a_plan() -> None:
    if len(sys.argv) < 2 or not sys.argv[1].endswith(".json"):
        sys.exit("oddic_host is started by `oddic run` and by the launch files")
    plan = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    host(plan["nodes"], sys.argv[2:], watch_lock(plan["parent"]))


if __name__ == "__main__":
    exit_after(host_a_plan)
