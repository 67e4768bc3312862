"""Settings as described, read-only ROS parameters."""

from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from oddic_ros.errors import BadInputError
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry, SettingsT
from oddic_ros.settings import describe


def declare(
    node: Node, settings: type[SettingsT], renamed: Mapping[str, str] | None = None
) -> SettingsT:
    """Declare a parameter for each field, and check the values as a scenario's would be."""
    origin = f"the parameters of {node.get_fully_qualified_name()}"
    fields = describe(settings)
    names = {field: (renamed or {}).get(field, field) for field in fields}
    declarations = [
        (
            names[field],
            None if each.required or each.default == () else _for_ros(each.default),
            # Dynamic typing lets `1` stand for `1.0`, and a number for a list of one.
            ParameterDescriptor(
                description=each.spec.description, dynamic_typing=True, read_only=True
            ),
        )
        for field, each in fields.items()
    ]
    entries = {}
    for field, parameter in zip(fields, node.declare_parameters("", declarations), strict=True):
        value = parameter.value
        if not isinstance(value, str | int | float | None):
            value = list(value)
            if any(isinstance(item, bool) for item in value):
                raise BadInputError(
                    f"{origin}: {names[field]}: ROS read a word such as no or on as a boolean; "
                    "put it in quotes"
                )
        entries[field] = tree.from_data(value, origin, names[field])
    return Entry(entries, origin).settings(settings)


def _for_ros(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value
