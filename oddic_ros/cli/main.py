"""The entry point of `oddic`."""

import argparse
import sys
import time
from collections.abc import Sequence
from importlib import import_module

from oddic_ros import __version__
from oddic_ros.errors import exit_status, warn

# Only the chosen command's module is loaded, which keeps a robot's process small. Commands load
# Matplotlib only when they draw, so that bad input is refused at once.
_COMMANDS = {
    "new": "write a short scenario to start from",
    "run": "run a fleet and its monitor over ROS, on this computer only",
    "robot": "run one robot of a fleet, in the current ROS environment",
    "status": "show each robot of a fleet: found or not, value, pose and why it is halted",
    "stop": "stop a fleet's wheels, or release them, and wait for each robot to confirm",
    "simulate": "compute a run without ROS",
    "check": "say what a scenario's graph can withstand",
    "analyse": "explain a recorded run: verdict, suspects, audit and report",
    "world": "write the Gazebo world and bridge for robots that move",
    "policy": "write an SROS2 policy that lets each robot publish only its own topics",
    "experiment": "reproduce one of the paper's experiments",
    "sweep": "vary scenario keys over many seeds",
    "tournament": "play every rule against every attack",
    "attack": "search for the lies that do a rule most harm",
    "demo": "run a fleet under the plain mean and under ODDI-C, and draw both",
    "schema": "print the JSON Schema of scenario files, for an editor",
}


def main(argv: Sequence[str] | None = None, given_at: float | None = None) -> int:
    """`given_at` is the steady time at which the user gave a command that is being repeated."""
    try:
        return _main(list(sys.argv[1:] if argv is None else argv), given_at or time.monotonic())
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 1


def _main(words: list[str], given_at: float) -> int:
    parser = argparse.ArgumentParser(
        prog="oddic", description="A fleet of robots agrees on a value although some of them lie."
    )
    parser.add_argument("--version", action="version", version=f"oddic {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(f"oddic_ros.cli.{name}")
            command.add_argument(
                "--plugin",
                action="append",
                default=[],
                metavar="FILE",
                help="a Python file with rules and liars of your own; may be repeated",
            )
            module.add_arguments(command)
            command.set_defaults(execute=module.execute, given_at=given_at, words=words)
    if not words:
        parser.print_help()
        return 0
    arguments = parser.parse_args(words)
    return exit_status(lambda: _execute(arguments))


def _execute(arguments: argparse.Namespace) -> None:
    from oddic_ros.plugins.files import loaded, read_plugins
    from oddic_ros.plugins.registry import has_users_code

    # No plug-in, broken or absent, may stand between an operator and a stop.
    plugins = read_plugins(() if arguments.command == "stop" else arguments.plugin)
    with loaded(plugins):
        if plugins and not has_users_code():
            warn(f"{plugins[0].path} adds nothing; put @register_rule(NAME) above your function")
        arguments.execute(arguments)
