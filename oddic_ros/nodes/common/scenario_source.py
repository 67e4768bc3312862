"""For the nodes that may know the whole scenario. A compliant robot is not one of them."""

from functools import cache

from rclpy.node import Node

from oddic_ros.nodes.common.parameters import declare, load_plugins
from oddic_ros.scenario.load import load_scenario
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import Settings, setting


class _Source(Settings):
    scenario: str = setting("A scenario file, or the name of a shipped one.")


def declare_scenario(node: Node) -> Scenario:
    load_plugins(node)
    scenario = _load(declare(node, _Source).scenario)
    for line in scenario.lines_on_files():
        node.get_logger().info(line)
    return scenario


_load = cache(load_scenario)
