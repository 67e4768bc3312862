"""The monitor's picture of a moving fleet, for RViz."""

import math
import posixpath
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.convoy.plan import PLAN_WIDTH
from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.report.colours import COMPLIANT, MARKED, as_fractions, of_obstacle
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion

_LINK = "#9aa0a6"
_FILTERED = "#e08e0b"


class Markers:
    def __init__(
        self, node: FleetNode, scenario: Scenario, motion: Motion, poses: Sequence[Pose | None]
    ) -> None:
        """`poses` is kept up to date by its owner."""
        self._node, self._scenario = node, scenario
        self._is_simulated = node.get_parameter("use_sim_time").value
        self._motion = motion
        self._poses = poses
        self._targets = [pose.point for pose in motion.poses.values()]
        self._filtered: dict[str, bool] = {}
        index = {name: place for place, name in enumerate(scenario.robots)}
        # By the name of the diagnostic status that reports on the link.
        self._links = {
            f"{posixpath.join(node.get_namespace(), name)}: neighbour {heard}": (
                index[heard],
                index[name],
            )
            for name in scenario.robots
            for heard in scenario.in_neighbours[name]
        }
        self._publisher = node.create_publisher(MarkerArray, "markers", 1)
        node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 100)
        node.every(0.1, self._publish)

    def aim(self, robot: int, value: Sequence[float]) -> None:
        """`value` is a sound message, without its round."""
        scenario, offsets = self._scenario, self._motion.offsets
        if scenario.leaders and scenario.stages:
            value = value[:-PLAN_WIDTH][-scenario.stages.dimension :]
            if math.isnan(value[0]):
                return
            offsets = scenario.leaders.offsets_in(self._motion, Posture(*value))
        self._targets[robot] = complex(*value[:2]) + offsets[scenario.robots[robot]]

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name in self._links:
                facts = {each.key: each.value for each in status.values}
                self._filtered[status.name] = facts.get("filtered_last_round") == "True"

    def _publish(self) -> None:
        if not self._publisher.get_subscription_count():
            return
        markers = [self._lines("links", False, _LINK), self._lines("filtered", True, _FILTERED)]
        markers += self._obstacles()
        width = self._motion.driving.separation
        for index, (name, pose) in enumerate(zip(self._scenario.robots, self._poses, strict=True)):
            if pose is None:
                continue
            colour = MARKED if name in self._scenario.disruptors else COMPLIANT
            nose = [pose.point, pose.point + width * pose.heading]
            markers += [
                _marker("robots", index, Marker.CYLINDER, colour, width, at=pose.point),
                _marker("headings", index, Marker.LINE_LIST, colour, 0.02, points=nose),
                _marker("targets", index, Marker.SPHERE, colour, 0.06, at=self._targets[index]),
                _marker(
                    "names", index, Marker.TEXT_VIEW_FACING, colour, 0.15, at=pose.point + 0.25j
                ),
            ]
            markers[-1].text = name
        self._publisher.publish(MarkerArray(markers=markers))

    def _obstacles(self) -> Iterator[Any]:
        now = np.array([self._node.get_clock().now().nanoseconds / 1e9])
        for number, each in enumerate(
            self._motion.every_obstacle if self._is_simulated else self._motion.obstacles
        ):
            colour, shift = of_obstacle(is_known=each.is_known), complex(each.shift(now)[0])
            if each.circle:
                centre = complex(each.corners[0]) + shift
                marker = _marker(
                    "obstacles", number, Marker.CYLINDER, colour, 2 * each.radius, at=centre
                )
                marker.scale.z = 0.02
            else:
                corners = [*each.corners.tolist(), complex(each.corners[0])]
                marker = _marker(
                    "obstacles", number, Marker.LINE_STRIP, colour, 0.03, at=shift, points=corners
                )
            yield marker

    def _lines(self, group: str, filtered: bool, colour: str) -> Any:
        points = []
        for status, (sender, listener) in self._links.items():
            start, end = self._poses[sender], self._poses[listener]
            if not (start and end and start.is_near(end, self._scenario.radio_range or math.inf)):
                continue
            if self._filtered.get(status, False) == filtered:
                # Each half of a line belongs to the listener at its end.
                points += [(start.point + end.point) / 2, end.point]
        marker = _marker(group, 0, Marker.LINE_LIST, colour, 0.008, points=points)
        marker.action = Marker.ADD if points else Marker.DELETE
        return marker


def _marker(
    group: str,
    number: int,
    kind: int,
    colour: str,
    size: float,
    *,
    at: complex = 0j,
    points: Iterable[complex] = (),
) -> Any:
    marker = Marker(ns=group, id=number, type=kind)
    marker.header.frame_id = "map"
    marker.pose.position.x, marker.pose.position.y = at.real, at.imag
    marker.scale.x = marker.scale.y = marker.scale.z = size
    red, green, blue = as_fractions(colour)
    marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    marker.points = [Point(x=point.real, y=point.imag) for point in points]
    return marker
