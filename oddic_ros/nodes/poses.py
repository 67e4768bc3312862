"""Subscriptions to robots' poses, of whichever type is published, and to their drivers' status.

A process can hold a topic under one type only, so its nodes share one subscription to each.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from std_msgs.msg import String

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.settings import Sources
from oddic_ros.motion.status import DriverStatus, parse_status
from oddic_ros.motion.wire import MAP_POSE_TYPE, ODOMETRY_TYPE, POSE_TYPE, read_pose
from oddic_ros.nodes import topics
from oddic_ros.nodes.runtime import FleetNode

_MESSAGES = {
    ODOMETRY_TYPE: Odometry,
    POSE_TYPE: PoseStamped,
    MAP_POSE_TYPE: PoseWithCovarianceStamped,
}
_LOOK_PERIOD = 0.2


class PoseTopic:
    def __init__(self, node: FleetNode, topic: str, depth: int) -> None:
        self.name: str = node.resolve_topic_name(topic)
        self.kind = ODOMETRY_TYPE
        self.listeners: list[Callable[[Reading], None]] = []
        self.raw_listeners: list[Callable[[bytes], None]] = []
        self.problem = f"nothing publishes {self.name}"
        self._node = node
        self._topic = topic
        self._depth = depth
        self._is_latched = self._was_heard = False
        # A discovery server tells only of topics that we have an endpoint on, so guess at first.
        self._subscription = self._subscribe()

    def look(self) -> None:
        """If the topic has been quiet, see what is published there, and follow suit."""
        was_heard, self._was_heard = self._was_heard, False
        if self._subscription is None:
            # It fails until the executor has let go of the subscription of the other type.
            with suppress(RuntimeError):
                self._subscription = self._subscribe()
        if was_heard or self._subscription is None:
            return
        publishers = self._node.get_publishers_info_by_topic(self.name)
        usable = [each for each in publishers if each.topic_type in _MESSAGES]
        if not usable:
            self.problem = f"nothing publishes {self.name}"
            for other in publishers:
                kinds = ", ".join(kind.__name__ for kind in _MESSAGES.values())
                self.problem = f"{self.name} is a {other.topic_type}, and must be one of {kinds}"
            return
        self.problem = f"{self.name} is silent"
        chosen = next((each for each in usable if each.topic_type == self.kind), usable[0])
        wanted = chosen.topic_type, chosen.topic_type == MAP_POSE_TYPE and _latches(chosen)
        if wanted != (self.kind, self._is_latched):
            self.kind, self._is_latched = wanted
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def _subscribe(self) -> Any:
        qos = topics.latched(1) if self._is_latched else topics.best_effort(self._depth)
        kind = _MESSAGES[self.kind]
        return self._node.create_subscription(kind, self._topic, self._on_message, qos, raw=True)

    def _on_message(self, raw: bytes) -> None:
        self._was_heard = True
        for raw_listener in self.raw_listeners:
            raw_listener(raw)
        if (reading := read_pose(self.kind, raw)) is None:
            self.problem = f"{self.name} gives NaN or no rotation, as after lost tracking"
            return
        for listener in self.listeners:
            listener(reading)


def _latches(publisher: Any) -> bool:
    offered = publisher.qos_profile
    is_reliable = offered.reliability == ReliabilityPolicy.RELIABLE
    return bool(is_reliable and offered.durability == DurabilityPolicy.TRANSIENT_LOCAL)


_pose_topics: dict[str, PoseTopic] = {}
_status_listeners: dict[str, list[Callable[[DriverStatus], None]]] = {}


def forget_subscriptions() -> None:
    """For a process that goes on after its nodes have ended."""
    _pose_topics.clear()
    _status_listeners.clear()


def pose_topic(node: FleetNode, topic: str, depth: int = 1) -> PoseTopic:
    def look_at_all() -> None:
        for each in list(_pose_topics.values()):
            each.look()

    if not _pose_topics:
        node.every(_LOOK_PERIOD, look_at_all)
    if (name := node.resolve_topic_name(topic)) not in _pose_topics:
        _pose_topics[name] = PoseTopic(node, topic, depth)
    return _pose_topics[name]


def hear_poses(
    node: FleetNode,
    sources: Sources,
    locator: Locator,
    deliver: Callable[[float, Pose], None],
    depth: int = 1,
) -> PoseTopic:
    """Deliver the stamp of each sound message, and the robot's pose in the shared frame."""
    main, hears_wheels = pose_topic(node, sources.pose, depth), False

    def on_wheels(reading: Reading) -> None:
        if pose := locator.read_wheels(reading):
            deliver(reading.time, pose)

    def on_pose(reading: Reading) -> None:
        nonlocal hears_wheels
        if not hears_wheels and sources.uses_wheels(main.kind):
            hears_wheels = True
            pose_topic(node, sources.wheels, depth).listeners.append(on_wheels)
        if pose := locator.read(reading):
            deliver(reading.time, pose)

    main.listeners.append(on_pose)
    return main


def hear_driver(node: FleetNode, namespace: str, deliver: Callable[[DriverStatus], None]) -> None:
    """Deliver each sound status of the driver in this absolute namespace."""
    topic = f"{namespace.rstrip('/')}/{topic_names.STATUS}"

    def on_message(message: String) -> None:
        if status := parse_status(message.data):
            for listener in _status_listeners[topic]:
                listener(status)

    if topic not in _status_listeners:
        node.create_subscription(String, topic, on_message, topics.best_effort(1))
    _status_listeners.setdefault(topic, []).append(deliver)
