"""A robot's own pose from TF, passed on as a topic for the other robots, the monitor and bags."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.time import Time
from tf2_msgs.msg import TFMessage
from tf2_ros import Buffer, TransformException

from oddic_ros.errors import printable
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading, yaw_of
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.map_transform import MapTransform
from oddic_ros.motion.sources import Topics
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.driver.slot_publisher import fill

_DEPTH = 100
# TF refuses what is older than it has, as is everything after a clock has been set back.
_SECONDS_UNTIL_CLEARED = 2.0


class TfSource:
    def __init__(
        self,
        node: FleetNode,
        names: Topics,
        locator: Locator,
        deliver: Callable[[float, Pose], None],
    ) -> None:
        self._node, self._locator, self._deliver = node, locator, deliver
        self._base, self._map = (
            (names.base_frame or "").strip("/"),
            (names.map_frame or "map").strip("/"),
        )
        self._topic = node.resolve_topic_name(names.tf or "/tf")
        self._buffer, self._map_transform = Buffer(), MapTransform()
        self._parents: dict[str, str] = {}
        self._error, self._stamp, self._stamped_at = "", 0.0, time.monotonic()
        self._publisher = node.create_publisher(Odometry, topic_names.TF_POSE, 10)
        # A TransformListener hears only /tf, and the robots of a process may each have their own.
        for topic, qos, store in (
            (names.tf or "/tf", topics.best_effort(_DEPTH), self._buffer.set_transform),
            (
                f"{names.tf or '/tf'}_static",
                topics.latched(_DEPTH),
                self._buffer.set_transform_static,
            ),
        ):
            node.create_subscription(TFMessage, topic, partial(self._on_transforms, store), qos)

    @property
    def problem(self) -> str:
        """Why there is no fresh pose."""
        own = self._node.resolve_topic_name("tf")
        if (
            self._base not in self._parents
            and own != self._topic
            and self._node.count_publishers(own)
        ):
            return f"{self._topic} has no {self._base}; if that is on {own}, set `tf: tf`"
        return f"{self._topic} has no new transform from {self._map} to {self._base}{self._error}"

    def poll(self) -> None:
        """Deliver the latest pose, if it is new."""
        if time.monotonic() > self._stamped_at + _SECONDS_UNTIL_CLEARED:
            self._buffer.clear()
            self._stamped_at = time.monotonic()
        odom = self._odom_frame()
        try:
            latest = self._look_up(odom or self._map, self._base)
            transform = self._look_up(self._map, odom) if odom else None
        except TransformException as error:
            self._error = f" ({printable(str(error)).strip()[:150]})"
            return
        self._error = ""
        if latest.time == self._stamp:
            return
        self._stamp, self._stamped_at = latest.time, time.monotonic()
        if transform:
            # A transform that is late or jumps then only corrects the wheels, as a map pose does.
            pose = self._locator.read_wheels(latest)
            if fix := self._map_transform.fix(transform, latest):
                pose = self._locator.read(fix)
            self._publish(latest.time, transform.pose.then(latest.pose))
        else:
            pose = self._locator.read(latest)
            self._publish(latest.time, latest.pose)
        if pose:
            self._deliver(latest.time, pose)

    def _on_transforms(self, store: Callable[[Any, str], None], message: TFMessage) -> None:
        for each in message.transforms:
            self._parents[each.child_frame_id.strip("/")] = each.header.frame_id.strip("/")
            store(each, self._topic)

    def _odom_frame(self) -> str | None:
        """The frame of the wheel odometry, if one lies between the map and the base."""
        frame = self._base
        for _ in self._parents:
            if (frame := self._parents.get(frame, self._map)) == self._map:
                break
            if "odom" in frame.rpartition("/")[2]:
                return frame
        return None

    def _look_up(self, frame: str, child: str) -> Reading:
        found = self._buffer.lookup_transform_core(frame, child, Time())
        stamp, point, turn = (
            found.header.stamp,
            found.transform.translation,
            found.transform.rotation,
        )
        pose = Pose(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))
        return Reading(stamp.sec + stamp.nanosec / 1e9, frame, pose)

    def _publish(self, stamp: float, pose: Pose) -> None:
        message = Odometry(child_frame_id=self._base)
        message.header.stamp = Time(nanoseconds=round(stamp * 1e9)).to_msg()
        message.header.frame_id = self._map
        fill(message.pose.pose, pose)
        self._publisher.publish(message)
