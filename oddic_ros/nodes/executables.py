"""The nodes' commands. Each checks for ROS, and for a signal, before it loads anything large."""

import sys
from collections.abc import Callable
from importlib import import_module

from oddic_ros.errors import exit_status
from oddic_ros.installing import require_rclpy
from oddic_ros.interrupts import hold_interrupts

_FOLDERS = {"disruptor": "robot", "guard": "driver", "recorder": "monitor"}


def module_of(kind: str) -> str:
    return f"oddic_ros.nodes.{_FOLDERS.get(kind, kind)}.{kind}_node"


def _command(module: str) -> Callable[[], None]:
    def main() -> None:
        hold_interrupts()
        if status := exit_status(require_rclpy):
            sys.exit(status)
        import_module(module).main()

    return main


host = _command("oddic_ros.nodes.host")
robot = _command(module_of("robot"))
disruptor = _command(module_of("disruptor"))
driver = _command(module_of("driver"))
guard = _command(module_of("guard"))
simulator = _command(module_of("simulator"))
monitor = _command(module_of("monitor"))
