"""Whether and how a robot tracks, from its parameters."""

from rclpy.node import Node

from oddic_ros.consensus.stages import LAG, Tracking
from oddic_ros.errors import SettingError
from oddic_ros.nodes.common.parameters import declare_under, origin_of
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.readings import Readings
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.tracking import read_sensor
from oddic_ros.settings import setting


class _Given(Tracking):
    lag: int | None = setting(f"{LAG} Unset, it does not track.", None)  # type: ignore[assignment]
    sensor: str | None = setting("Its entry under `sensors` in a scenario, as YAML.", None)


def declare_readings(node: Node, member: Member) -> Readings | None:
    origin, dimension = origin_of(node), len(member.initial)
    given = declare_under(node, "tracking", _Given).as_data()
    if "lag" not in given:
        if given != _Given().as_data():
            Entry(None, origin, path="tracking.lag").fail("is missing; set it, or nothing tracks")
        return None
    script = None
    if text := given.pop("sensor", None):
        sensor = read_sensor(tree.argument(text, origin, "tracking.sensor"), dimension)
        script = sensor.script(member.initial)
    try:
        return Readings(Tracking(**given), member.initial, member.angles, script)
    except SettingError as error:
        Entry(None, origin, path=f"tracking.{error.key}").fail(error.problem)
