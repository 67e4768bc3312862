"""A simulated lidar's topic."""

from array import array
from collections.abc import Mapping

from rclpy.node import Node
from rclpy.time import Time
from sensor_msgs.msg import LaserScan

from oddic_ros.nodes.common import topics
from oddic_ros.simulation.body import Body
from oddic_ros.simulation.lidar import Lidar


class ScanPublisher:
    def __init__(self, node: Node, lidar: Lidar, topic: str) -> None:
        self._lidar = lidar
        self._publisher = node.create_publisher(LaserScan, topic, topics.best_effort(5))

    def publish(self, body: Body, fleet: Mapping[str, complex], now: float) -> None:
        if not (scan := self._lidar.scan(body, fleet, now)):
            return
        message = LaserScan(
            angle_min=scan.angle_min,
            angle_max=scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1),
            angle_increment=scan.angle_increment,
            range_min=scan.range_min,
            range_max=scan.range_max,
            ranges=array("f", scan.ranges.astype("f4").tobytes()),
        )
        message.header.stamp = Time(nanoseconds=round(scan.time * 1e9)).to_msg()
        message.header.frame_id = scan.frame
        self._publisher.publish(message)
