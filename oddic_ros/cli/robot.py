"""`oddic robot`"""

import tempfile
from argparse import REMAINDER, ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.fleet.plan import Planner
from oddic_ros.fleet.runner import require_rclpy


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
        nodes = [asdict(node) for node in planner.robot(arguments.name)]
        require_rclpy()
        from oddic_ros.nodes.host import host

        host(nodes, [*planner.enclave(arguments.name), *arguments.ros_args])
