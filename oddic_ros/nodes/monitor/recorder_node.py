"""Records topics to a bag, in place of `ros2 bag record`."""

from functools import cache
from pathlib import Path
from typing import Any

from std_msgs.msg import Float64MultiArray, String

from oddic_ros.analysis.bags.writer import BagWriter
from oddic_ros.motion.status import STATUS_TYPE
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.pose_subscriber import PoseTopic, pose_topic
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.member import Names
from oddic_ros.protocol.timing import WINDOW
from oddic_ros.protocol.wire import STATE_TYPE
from oddic_ros.settings import Settings, setting


class _Request(Settings):
    bag: str = setting("The bag's folder, which must not exist yet.")
    states: Names = setting("The state topics.")
    poses: Names = setting("The topics of poses and of wheel odometry.", ())
    drivers: Names = setting("The drivers' status topics.", ())


class RecorderNode(FleetNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("recorder", **options)
        request = declare(self, _Request)
        self._writer = writer = BagWriter(Path(request.bag))
        for topic in request.states:
            write = writer.add_topic(topic, STATE_TYPE, WINDOW)
            self.create_subscription(
                Float64MultiArray, topic, write, topics.latched(4 * WINDOW), raw=True
            )
        for topic in request.poses:
            self._record_poses(pose_topic(self, topic, 100))
        for topic in request.drivers:
            write = writer.add_topic(topic, STATUS_TYPE)
            self.create_subscription(String, topic, write, topics.best_effort(100), raw=True)

    def _record_poses(self, topic: PoseTopic) -> None:
        # The type is known only once a message has come.
        writer_for = cache(lambda kind: self._writer.add_topic(topic.name, kind))
        topic.raw_listeners.append(lambda raw: writer_for(topic.kind)(raw))

    def close(self) -> None:
        self._writer.close()
