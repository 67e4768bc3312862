"""The nodes' commands. Each checks for ROS, and for a signal, before it loads anything large."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from oddic_ros.errors import exit_status
from oddic_ros.installing import require_rclpy
from oddic_ros.interrupts import hold_interrupts

_FOLDERS = {"disruptor": "robot", "guard": "driver", "recorder": "monitor", "scenario": "monitor"}


def node_class(kind: str) -> Any:
    """Imported by name, so that a robot's process never loads what a monitor needs."""
    module = import_module(f"oddic_ros.nodes.{_FOLDERS.get(kind, kind)}.{kind}_node")
    return getattr(module, f"{kind.title()}Node")


def _command(kind: str | None) -> Callable[[], None]:
    def main() -> None:
        hold_interrupts()
        if status := exit_status(require_rclpy):
            sys.exit(status)
        from oddic_ros.nodes.common.runtime import exit_after, spin
        from oddic_ros.nodes.host import host_a_plan

        make = kind and node_class(kind)
        exit_after(lambda: spin([make]) if make else host_a_plan())

    return main


host = _command(None)
robot = _command("robot")
disruptor = _command("disruptor")
driver = _command("driver")
guard = _command("guard")
simulator = _command("simulator")
monitor = _command("monitor")
