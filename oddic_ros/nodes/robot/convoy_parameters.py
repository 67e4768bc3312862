"""A robot's part in a convoy, from its parameters."""

from rclpy.node import Node

from oddic_ros.errors import SettingError
from oddic_ros.nodes.common.parameters import declare_under, origin_of
from oddic_ros.protocol.convoy.guide import Part
from oddic_ros.protocol.convoy.settings import LAG, Briefing, Convoy
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario.entry import Entry
from oddic_ros.settings import setting


class _Given(Convoy):
    lag: int | None = setting(f"{LAG} Unset, there are no leaders.", None)  # type: ignore[assignment]


def declare_part(node: Node, timing: Timing) -> Part | None:
    given, briefing = (
        declare_under(node, "leaders", _Given),
        declare_under(node, "leaders", Briefing),
    )
    if (given, briefing) == (_Given(), Briefing()):
        return None
    try:
        if given.lag is None:
            raise SettingError("lag", "is missing; set it, the same for the whole fleet")
        if briefing != Briefing() and not briefing.waypoints:
            raise SettingError("waypoints", "is missing; give a leader at least one")
        return Part.given(
            Convoy(**given.as_data()), briefing if briefing.waypoints else None, timing
        )
    except SettingError as error:
        Entry(None, origin_of(node), path=f"leaders.{error.key}").fail(error.problem)
