"""The parameter that names a node's plug-ins."""

from rclpy.node import Node

from oddic_ros.nodes.common.parameters import declare
from oddic_ros.plugins.files import DESCRIPTION, load_for_good, read_plugins
from oddic_ros.settings import Settings, setting


class _Plugins(Settings):
    plugins: tuple[str, ...] = setting(DESCRIPTION, (), broadcast=True)


def load_plugins(node: Node) -> None:
    load_for_good(read_plugins(declare(node, _Plugins).plugins))
