"""For a disruptor that lies about its body: the pose that its peers are given."""

from nav_msgs.msg import Odometry
from rclpy.node import Node

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Locator
from oddic_ros.nodes.driver.slot_publisher import fill


class ClaimPublisher:
    def __init__(self, node: Node, locator: Locator) -> None:
        self._node, self._locator = node, locator
        self._publisher = node.create_publisher(Odometry, topic_names.CLAIMED_POSE, 10)

    def publish(self, claim: Pose) -> None:
        """It goes out in the frame of the robot's true pose topic, as the peers expect."""
        message = Odometry()
        message.header.stamp = self._node.get_clock().now().to_msg()
        message.header.frame_id = self._locator.frame_name
        fill(message.pose.pose, (self._locator.frames.pose or Pose()).inverse().then(claim))
        self._publisher.publish(message)
