"""Records topics to a bag, in place of `ros2 bag record`."""

from functools import cache
from pathlib import Path
from typing import Any

from rclpy.serialization import serialize_message
from std_msgs.msg import Float64MultiArray, String

from oddic_ros.analysis.bags.writer import BagWriter
from oddic_ros.motion.status import STATUS_TYPE
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.pose_subscriber import PoseTopic, pose_topic
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.member import Names
from oddic_ros.protocol.timing import WINDOW
from oddic_ros.protocol.wire import SCENARIO_TYPE, STATE_TYPE, plain_message
from oddic_ros.settings import Settings, setting


class _Request(Settings):
    bag: str = setting("The bag's folder, which must not exist yet.")
    states: Names = setting("The state topics.")
    poses: Names = setting("The topics of poses and of wheel odometry.", ())
    drivers: Names = setting("The drivers' status topics.", ())
    proposals: Names = setting("The topics on which the robots take proposals.", ())
    scenarios: Names = setting("The topics under which to store the scenario.", ())


class RecorderNode(FleetNode):
    def __init__(self, expanded: str, **options: Any) -> None:
        """`expanded` is the file of the scenario, which so reaches the bag however the run ends."""
        super().__init__("recorder", **options)
        request = declare(self, _Request)
        self._writer = writer = BagWriter(Path(request.bag))
        scenario = serialize_message(String(data=Path(expanded).read_text(encoding="utf-8")))
        for topic in request.scenarios:
            writer.add_topic(topic, SCENARIO_TYPE, 1)(scenario)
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
        for topic in request.proposals:
            self._record_proposals(topic)

    def _record_proposals(self, topic: str) -> None:
        # Most runs have none, and their bags then lack the topic.
        writer = cache(lambda: self._writer.add_topic(topic, STATE_TYPE))
        topics.hear_any_publisher(
            self, Float64MultiArray, topic, lambda each: writer()(plain_message(each.data))
        )

    def _record_poses(self, topic: PoseTopic) -> None:
        # The type is known only once a message has come.
        writer_for = cache(lambda kind: self._writer.add_topic(topic.name, kind))
        topic.raw_listeners.append(lambda raw: writer_for(topic.kind)(raw))

    def close(self) -> None:
        self._writer.close()
