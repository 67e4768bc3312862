"""A robot's own lidar: its scans, how old they are, and where on the robot it sits."""

import time
from collections.abc import Sequence
from types import MappingProxyType

from sensor_msgs.msg import LaserScan

from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.scan.message import SCAN_TYPE, Ages, read_scan
from oddic_ros.motion.scan.monitor import ScanMonitor
from oddic_ros.motion.scan.mount import Mount, StaticFrames
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.sources import Topics
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.alarm import Alarm
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.typed_topic import TypedTopic

_SECONDS_QUIET = 0.45
# TF's static transforms may be found a little later than the first scans.
_SECONDS_FOR_TF = 1.5
_STATIC_DEPTH = 100
# Beyond the latency, by which a pose's stamp may be late on the same clock.
_SECONDS_OF_GRACE = 0.5


class ScanSubscriber(TypedTopic):
    messages = MappingProxyType({SCAN_TYPE: LaserScan})

    def __init__(
        self, node: FleetNode, names: Topics, driving: Driving, scans: ScanMonitor, alarm: Alarm
    ) -> None:
        super().__init__(node, names.scan or "", 1)
        self.guess_if_unseen()
        self._scans, self._alarm = scans, alarm
        self._is_simulated = node.get_parameter("use_sim_time").value
        self._ages = Ages(driving.lag + _SECONDS_OF_GRACE)
        self._heard_at, self._first_heard_at = 0.0, 0.0
        self._given = names.scan_pose and Mount(Pose(*names.scan_pose))
        self._frames = StaticFrames(names.base_frame)
        self._hears_tf = self._has_said_the_mount = False
        if not self._given:
            self._hear_static_frames(names.static_tf)

    def age_of_pose(self, stamp: float) -> float:
        return self._ages.of_pose(stamp, self._clock())

    def watch(self) -> None:
        if time.monotonic() > self._heard_at + _SECONDS_QUIET:
            self._heard_at = time.monotonic() - _SECONDS_QUIET / 2
            self.look()

    def may_be_latched(self, _kind: str, /) -> bool:
        return False

    def on_message(self, raw: bytes) -> None:
        self._heard_at = time.monotonic()
        try:
            scan = read_scan(raw)
        except BadInputError as error:
            self.problem = f"{self.name} {error}"
            return
        age = self._ages.of_scan(scan.time, self._clock())
        self.problem = f"{self.name} is silent"
        if not 0 <= age <= self._scans.timeout / 2:
            self.problem = (
                f"{self.name} is stamped {abs(age):.1f} s {'ahead' if age < 0 else 'ago'}; "
                "check the lidar's clock and use_sim_time, or raise scan_timeout"
            )
        if 0 <= age <= self._scans.timeout and (mount := self._given or self._mount_of(scan.frame)):
            upright = scan.mirrored() if mount.is_upside_down else scan
            self._scans.receive(upright, mount.pose, self._alarm.now() - age)

    def _clock(self) -> float:
        # The node's clock gives the same, but is slow to ask.
        if not self._is_simulated:
            return time.time()
        return float(self._node.get_clock().now().nanoseconds / 1e9)

    def _mount_of(self, frame: str) -> Mount | None:
        self._first_heard_at = self._first_heard_at or time.monotonic()
        if mount := self._frames.mount_of(frame):
            return mount
        if self._hears_tf and time.monotonic() < self._first_heard_at + _SECONDS_FOR_TF:
            self.problem = f"waiting for TF to say where {frame[:60]!r} is"
            return None
        if not self._has_said_the_mount:
            self._has_said_the_mount = True
            self._node.get_logger().info(
                f"no static TF places {frame[:60]!r} on the robot, so the lidar is taken to be at "
                "its centre, facing ahead; set scan_pose if it is not"
            )
        return Mount(Pose())

    def _hear_static_frames(self, static_tf: Sequence[str]) -> None:
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            return

        def on_transforms(message: TFMessage) -> None:
            for each in message.transforms:
                point, turn = each.transform.translation, each.transform.rotation
                place = (point.x, point.y, point.z), (turn.x, turn.y, turn.z, turn.w)
                self._frames.add(each.header.frame_id, each.child_frame_id, *place)

        self._hears_tf = True
        for topic in static_tf:
            self._node.create_subscription(
                TFMessage, topic, on_transforms, topics.latched(_STATIC_DEPTH)
            )
