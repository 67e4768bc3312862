"""The topics on which a leader is given a goal or a shape."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from std_msgs.msg import String

from oddic_ros.errors import BadInputError, printable
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import yaw_of
from oddic_ros.motion.goal_frame import require_shared_frame
from oddic_ros.motion.status import DriverStatus, parse_status
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER, LatchedPublishers
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.convoy.navigator import Navigator

_NEWS_PERIOD = 0.25


class GoalSubscriber:
    def __init__(self, node: FleetNode, navigator: Navigator) -> None:
        self._node, self._navigator = node, navigator
        self._driver: DriverStatus | None = None
        self._latched: list[LatchedPublishers] = []
        self._all_found_at = time.monotonic() + SECONDS_TO_HAND_OVER
        for name, kind, obey in (
            (navigator.briefing.goal_topic or topic_names.GOAL, PoseStamped, self._go_to),
            (topic_names.SHAPE, String, self._take_shape),
        ):
            for topic in {
                node.resolve_topic_name(each) for each in (name, topics.beside(node, name))
            }:
                self._latched.append(latched := LatchedPublishers(node, topic))
                on_order = partial(self._on_order, obey, latched)
                # One matches any publisher, and the other survives a lost packet.
                for qos in (topics.best_effort(10), 10):
                    node.create_subscription(kind, topic, on_order, qos)
        node.create_subscription(String, topic_names.STATUS, self._on_status, topics.best_effort(1))
        node.every(_NEWS_PERIOD, self._tell)

    def _on_status(self, message: String) -> None:
        self._driver = parse_status(message.data) or self._driver

    def _on_order(
        self, obey: Callable[[Any], None], latched: LatchedPublishers, message: Any
    ) -> None:
        # An old order must not set the fleet going.
        if any(found_at < self._all_found_at for found_at in latched.handing_over()):
            self._ignore("it may have been latched before this leader started; send it again")
            return
        try:
            obey(message)
        except BadInputError as error:
            self._ignore(printable(str(error)))

    def _ignore(self, reason: str) -> None:
        self._node.get_logger().warning(f"ignored an order: {reason}", throttle_duration_sec=0.5)

    def _go_to(self, message: PoseStamped) -> None:
        point, turn = message.pose.position, message.pose.orientation
        named = self._navigator.briefing.goal_frame
        require_shared_frame(message.header.frame_id, named, self._driver)
        self._navigator.order_goal(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))

    def _take_shape(self, message: String) -> None:
        self._navigator.order_shape(message.data.strip())

    def _tell(self) -> None:
        for latched in self._latched if time.monotonic() < self._all_found_at else ():
            latched.look()
        while self._navigator.news:
            self._node.get_logger().info(self._navigator.news.popleft())
