"""The topics on which a leader is given a goal or a shape."""

import posixpath
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from std_msgs.msg import String

from oddic_ros.errors import BadInputError, printable
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import yaw_of
from oddic_ros.nodes import topics
from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.protocol.convoy.navigator import Navigator

_NEWS_PERIOD = 0.25


class Orders:
    def __init__(self, node: FleetNode, navigator: Navigator) -> None:
        self._node, self._navigator = node, navigator
        for name, kind, obey in (
            (topic_names.GOAL, PoseStamped, self._go_to),
            (topic_names.SHAPE, String, self._take_shape),
        ):
            for topic in {
                node.resolve_topic_name(each) for each in (name, topics.beside(node, name))
            }:
                # One matches any publisher, and the other survives a lost packet. Neither hears
                # what was latched, as an old order must not set the fleet going.
                for qos in (topics.best_effort(10), 10):
                    node.create_subscription(kind, topic, partial(self._on_order, obey), qos)
        node.every(_NEWS_PERIOD, self._tell)

    def _on_order(self, obey: Callable[[Any], None], message: Any) -> None:
        try:
            obey(message)
        except BadInputError as error:
            problem = f"ignored an order: {printable(str(error))}"
            self._node.get_logger().warning(problem, throttle_duration_sec=0.5)

    def _go_to(self, message: PoseStamped) -> None:
        frame, point, turn = (
            message.header.frame_id,
            message.pose.position,
            message.pose.orientation,
        )
        if posixpath.basename(frame).startswith(("odom", "base_")):
            raise BadInputError(f"{frame[:60]} is one robot's own frame; use the shared one, map")
        self._navigator.order_goal(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))

    def _take_shape(self, message: String) -> None:
        self._navigator.order_shape(message.data.strip())

    def _tell(self) -> None:
        while self._navigator.news:
            self._node.get_logger().info(self._navigator.news.popleft())
