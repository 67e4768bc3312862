"""Settings as described, read-only ROS parameters."""

from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from oddic_ros.nodes.common.written_parameters import written_for
from oddic_ros.plugins.files import DESCRIPTION, load_for_good, read_plugins
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry, SettingsT
from oddic_ros.settings import Settings, describe, setting


class _Plugins(Settings):
    plugins: tuple[str, ...] = setting(DESCRIPTION, (), broadcast=True)


def declare(
    node: Node, settings: type[SettingsT], renamed: Mapping[str, str] | None = None
) -> SettingsT:
    """Declare a parameter for each field, and check the values as a scenario's would be."""
    origin = origin_of(node)
    written = written_for(node.get_fully_qualified_name())
    entries = {}
    for field, each in describe(settings).items():
        name = (renamed or {}).get(field, field)
        value = None if each.required or each.default == () else _for_ros(each.default)
        entry = None if name in getattr(node, "planned", ()) else written.get(name)
        # `ros2 param dump` writes null for what is unset, and ROS reads that as a word.
        is_unset = entry is not None and entry.content is None
        # It also reads 123E5 as a number, and y as true.
        is_text = entry is not None and not is_unset and each.kind in (str, tuple[str, ...])
        value = _as_text(entry) if entry and is_text else value
        # Dynamic typing lets `1` stand for `1.0`, and a number for a list of one.
        descriptor = ParameterDescriptor(
            description=each.spec.description, dynamic_typing=True, read_only=True
        )
        value = node.declare_parameter(name, value, descriptor, is_unset or is_text).value
        is_list = not isinstance(value, str | int | float | None)
        entries[field] = tree.from_data(list(value) if is_list else value, origin, name)
    return Entry(entries, origin).settings(settings)


def declare_under(node: Node, prefix: str, settings: type[SettingsT]) -> SettingsT:
    return declare(node, settings, {key: f"{prefix}.{key}" for key in describe(settings)})


def load_plugins(node: Node) -> None:
    load_for_good(read_plugins(declare(node, _Plugins).plugins))


def origin_of(node: Node) -> str:
    return f"the parameters of {node.get_fully_qualified_name()}"


def _as_text(entry: Entry) -> str | list[str] | None:
    if isinstance(entry.content, list):
        return [item.text() for item in entry.content] or None
    return entry.text()


def _for_ros(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value
