"""Records topics to a bag, in place of `ros2 bag record`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nav_msgs.msg import Odometry
from std_msgs.msg import Float64MultiArray

from oddic_ros.motion.wire import ODOMETRY_TYPE
from oddic_ros.nodes import topics
from oddic_ros.nodes.parameters import declare
from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.protocol.member import Names
from oddic_ros.protocol.timing import WINDOW
from oddic_ros.protocol.wire import STATE_TYPE
from oddic_ros.record.bags.writer import BagWriter
from oddic_ros.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class _Request(Settings):
    bag: str = setting("The bag's folder, which must not exist yet.")
    states: Names = setting("The state topics.")
    odometry: Names = setting("The odometry topics.", ())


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
        for topic in request.odometry:
            write = writer.add_topic(topic, ODOMETRY_TYPE)
            self.create_subscription(Odometry, topic, write, topics.best_effort(100), raw=True)

    def close(self) -> None:
        self._writer.close()
