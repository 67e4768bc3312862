"""A compliant robot's rule, readings, part in a convoy and links, from its parameters."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rclpy.node import Node

from oddic_ros.consensus import rules, stages
from oddic_ros.consensus.registry import RULES
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError, SettingError
from oddic_ros.nodes.common.parameters import declare, declare_under, load_plugins, origin_of
from oddic_ros.protocol.convoy.guide import Part
from oddic_ros.protocol.convoy.settings import LAG, Briefing, Convoy
from oddic_ros.protocol.links import Linking, Links
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.algorithm import parameter_for
from oddic_ros.scenario.sections.tracking import read_sensor
from oddic_ros.settings import Settings, describe, setting


class _Choice(Settings):
    algorithm: str = setting(f"The rule: {', '.join(RULES.so_far())}.", rules.DEFAULT)


class _Tracking(stages.Tracking):
    lag: int | None = setting(f"{stages.LAG} It turns tracking on.", None)  # type: ignore[assignment]
    sensor: str | None = setting("Its entry under `sensors` in a scenario, as YAML.", None)


class _Convoy(Convoy):
    lag: int | None = setting(f"{LAG} Unset, there are no leaders.", None)  # type: ignore[assignment]


def declare_rule(node: Node) -> Rule:
    load_plugins(node)
    kind = Entry(declare(node, _Choice).algorithm, origin_of(node), path="algorithm").look_up(RULES)
    renamed = {key: parameter_for(key) for key in describe(kind.signature.settings)}
    settings = declare(node, kind.signature.settings, renamed)
    with _naming(node, parameter_for):
        return Rule(name=kind.name, **settings.as_data())


def declare_readings(node: Node, member: Member) -> Readings | None:
    if (given := declare_under(node, "tracking", _Tracking).as_data()) == _Tracking().as_data():
        return None
    script = None
    if text := given.pop("sensor", None):
        entry = tree.argument(text, origin_of(node), "tracking.sensor")
        script = read_sensor(entry, len(member.initial)).script(member.initial)
    with _naming(node, "tracking.{}".format):
        if given.keys().isdisjoint(["lag", "topic", "field"]):
            raise SettingError("lag", "is missing; set it, or nothing tracks")
        return Readings(stages.Tracking(**given), member.initial, member.angles, script)


def declare_part(node: Node, timing: Timing) -> Part | None:
    given = declare_under(node, "leaders", _Convoy)
    if (given, briefing := declare_under(node, "leaders", Briefing)) == (_Convoy(), Briefing()):
        return None
    with _naming(node, "leaders.{}".format):
        if given.lag is None:
            raise SettingError("lag", "is missing; set it, the same for the whole fleet")
        if briefing != Briefing() and not briefing.waypoints:
            raise SettingError("waypoints", "is missing; give a leader at least one")
        convoy = Convoy(**given.as_data())
        return Part.given(convoy, briefing if briefing.waypoints else None, timing)


def declare_links(node: Node, member: Member) -> Links | None:
    linking = declare_under(node, "links", Linking)
    with _naming(node, "links.{}".format):
        return None if linking == Linking() else Links([(linking, member.in_neighbours)])


@contextmanager
def _naming(node: Node, parameter: Callable[[str], str]) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        raise BadInputError(
            f"{origin_of(node)}: {parameter(error.key)}: {error.problem}"
        ) from error
