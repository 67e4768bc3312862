"""Subscriptions to robots' poses, of whichever type is published, and to their drivers' status.

A process can hold a topic under one type only, so its nodes share one subscription to each.
"""

from collections.abc import Callable
from types import MappingProxyType

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import String

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.sources import Sources
from oddic_ros.motion.status import DriverStatus, parse_status
from oddic_ros.motion.wire import MAP_POSE_TYPE, ODOMETRY_TYPE, POSE_TYPE, TRANSFORM_TYPE, read_pose
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.typed_topic import LOOK_PERIOD, TypedTopic


class PoseTopic(TypedTopic):
    messages = MappingProxyType(
        {
            ODOMETRY_TYPE: Odometry,
            POSE_TYPE: PoseStamped,
            MAP_POSE_TYPE: PoseWithCovarianceStamped,
            TRANSFORM_TYPE: TransformStamped,
        }
    )

    def __init__(self, node: FleetNode, topic: str, depth: int) -> None:
        super().__init__(node, topic, depth)
        self.listeners: list[Callable[[Reading], None]] = []
        self.raw_listeners: list[Callable[[bytes], None]] = []

    def may_be_latched(self, kind: str) -> bool:
        return kind == MAP_POSE_TYPE

    def on_message(self, raw: bytes) -> None:
        for raw_listener in self.raw_listeners:
            raw_listener(raw)
        if (reading := read_pose(self.kind, raw)) is None:
            self.problem = f"{self.name} gives NaN or no rotation, as after lost tracking"
            return
        for listener in self.listeners:
            listener(reading)


_pose_topics: dict[str, PoseTopic] = {}
_peers: dict[Sources, tuple[Locator, list[Callable[[Pose], None]]]] = {}
_status_listeners: dict[str, list[Callable[[DriverStatus], None]]] = {}


def forget_subscriptions() -> None:
    """For a process that goes on after its nodes have ended."""
    _pose_topics.clear()
    _peers.clear()
    _status_listeners.clear()


def pose_topic(node: FleetNode, topic: str, depth: int = 1) -> PoseTopic:
    def look_at_all() -> None:
        for each in list(_pose_topics.values()):
            each.look()

    if not _pose_topics:
        node.every(LOOK_PERIOD, look_at_all)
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


def hear_peer(
    node: FleetNode, sources: Sources, locator: Locator, deliver: Callable[[Pose], None]
) -> Locator:
    """The drivers of a process all place a peer alike, so the first one's locator serves them."""

    def on_pose(_stamp: float, pose: Pose) -> None:
        for listener in listeners:
            listener(pose)

    shared, listeners = _peers.setdefault(sources, (locator, []))
    if not listeners:
        hear_poses(node, sources, shared, on_pose)
    listeners.append(deliver)
    return shared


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
