"""A robot's rule, from its parameters."""

from rclpy.node import Node

from oddic_ros.consensus import rules
from oddic_ros.consensus.registry import RULES
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import SettingError
from oddic_ros.nodes.common.parameters import declare, origin_of
from oddic_ros.nodes.common.plugin_parameter import load_plugins
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.algorithm import parameter_for
from oddic_ros.settings import Settings, describe, setting


class _Choice(Settings):
    algorithm: str = setting(f"The rule: {', '.join(RULES.so_far())}.", rules.DEFAULT)


def declare_rule(node: Node) -> Rule:
    load_plugins(node)
    name = Entry(declare(node, _Choice).algorithm, origin_of(node), path="algorithm")
    kind = name.look_up(RULES)
    renamed = {key: parameter_for(key) for key in describe(kind.signature.settings)}
    settings = declare(node, kind.signature.settings, renamed)
    try:
        return Rule(name=kind.name, **settings.as_data())
    except SettingError as error:
        Entry(None, origin_of(node), path=parameter_for(error.key)).fail(error.problem)
