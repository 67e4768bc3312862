"""The nodes' commands. Each checks for ROS, and for a signal, before it loads anything large."""

import sys
from collections.abc import Callable
from importlib import import_module

from oddic_ros.errors import exit_status
from oddic_ros.installing import require_rclpy
from oddic_ros.interrupts import hold_interrupts


def _command(module: str) -> Callable[[], None]:
    def main() -> None:
        hold_interrupts()
        if status := exit_status(require_rclpy):
            sys.exit(status)
        import_module(f"oddic_ros.nodes.{module}").main()

    return main


host = _command("host")
robot = _command("robot")
disruptor = _command("disruptor")
driver = _command("driver")
guard = _command("guard")
simulator = _command("simulator")
monitor = _command("monitor")
