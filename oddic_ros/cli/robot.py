"""`oddic robot`"""

import tempfile
from argparse import REMAINDER, ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.fleet.plan import Planner
from oddic_ros.fleet.runner import beside_this_process
from oddic_ros.installing import require_rclpy


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    parser.add_argument("name", metavar="NAME", help="this robot's name in the scenario")
    options.add_namespace(parser)
    parser.add_argument(
        "--ros-args", nargs=REMAINDER, default=[], help="remappings and the like, for the nodes"
    )


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_from(arguments)
    with tempfile.TemporaryDirectory(prefix="oddic_") as scratch:
        planner = Planner(scenario, Path(scratch), namespace=arguments.namespace)
        own, *guards = planner.on_board(arguments.name)
        require_rclpy()
        from oddic_ros.nodes.common.addresses import NewAddressError, start_again
        from oddic_ros.nodes.host import host

        try:
            with beside_this_process(guards, Path(scratch), arguments.ros_args) as has_one_ended:
                nodes = [asdict(node) for node in own.nodes]
                host(nodes, [*own.ros_arguments, *arguments.ros_args], has_one_ended)
        except NewAddressError:
            pass
        else:
            return
    start_again()
