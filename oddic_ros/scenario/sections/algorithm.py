"""The `algorithm` section: the rule, and its settings."""

from collections.abc import Iterable

from oddic_ros.consensus import rules
from oddic_ros.consensus.method import SharedSettings
from oddic_ros.consensus.registry import RULES, RuleKind
from oddic_ros.consensus.rule import Rule
from oddic_ros.scenario.entry import Entry
from oddic_ros.settings import describe


def read_rule(entry: Entry, dimension: int) -> Rule:
    """Other rules' settings may stand beside its own, so that one scenario can serve them all."""
    entry = entry.spelt_out("name")
    name = entry.keywords().get("name")
    kind = name.look_up(RULES) if name else RULES.find(rules.DEFAULT)
    beside = _keys_of(RULES.so_far().values())
    if entry.keywords().keys() - beside:
        beside = _keys_of(RULES.everything().values())
    settings = entry.settings(kind.signature.settings, beside=beside)
    with entry.blamed():
        rule = Rule(name=kind.name, **settings.as_data())
        rule.require_dimension(dimension)
    return rule


def _keys_of(kinds: Iterable[RuleKind]) -> list[str]:
    return ["name", *(key for kind in kinds for key in describe(kind.signature.settings))]


def parameter_for(key: str) -> str:
    """As a ROS parameter. A rule's own settings get a prefix, as they could clash with a node's."""
    if key == "name":
        return "algorithm"
    return key if key in describe(SharedSettings) else f"rule.{key}"
