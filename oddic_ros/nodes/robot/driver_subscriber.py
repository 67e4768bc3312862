"""What a robot's rounds need to know from its own driver."""

from std_msgs.msg import String

from oddic_ros.motion import topic_names
from oddic_ros.motion.status import parse_status
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.neighbourhood import Neighbourhood


def hear_own_driver(node: FleetNode, neighbourhood: Neighbourhood) -> None:
    def on_status(message: String) -> None:
        if (status := parse_status(message.data)) is None:
            return
        if neighbourhood.navigator:
            neighbourhood.navigator.is_stopped = status.is_fleet_stopped
        if len(status.in_range) == neighbourhood.in_degree:
            neighbourhood.in_range = [flag == "1" for flag in status.in_range]

    node.create_subscription(String, topic_names.STATUS, on_status, topics.best_effort(1))
