"""A stand-in lidar on a stand-in base, as a Burger's: best effort, 5 Hz, and 0 for no return."""

import math
from array import array

import numpy as np
from rclpy.duration import Duration
from sensor_msgs.msg import LaserScan

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.topics import best_effort


class Lidar:
    def __init__(self, base, circles=list, *, mount=(0, 0, 0), qos=None):
        """`circles` gives the centre and the radius of each thing in the room."""
        self.beams, self.seconds_late, self.is_upside_down = 360, 0.0, False
        # What is done to each message before it is sent.
        self.spoil = lambda message: None
        self._base, self._circles, self._mount = base, circles, Pose(*mount)
        node, topic = base.probe.node, f"/{base.name}/scan"
        self._publisher = node.create_publisher(LaserScan, topic, qos or best_effort(5))
        self.timer = base.probe.every(0.2, self._publish)

    def _publish(self):
        pose, step = self._base.pose.then(self._mount), math.tau / self.beams
        bearings = step * np.arange(self.beams) * (-1 if self.is_upside_down else 1)
        ranges = np.full(self.beams, math.inf)
        for centre, radius in self._circles():
            distance, bearing = abs(centre - pose.point), np.angle(centre - pose.point) - pose.yaw
            along, aside = (distance * f(bearings - bearing) for f in (np.cos, np.sin))
            hit = (along > 0) & (np.abs(aside) < radius)
            ranges[hit] = np.minimum(ranges[hit], along[hit] - np.sqrt(radius**2 - aside[hit] ** 2))
        ranges[(ranges < 0.12) | (ranges > 3.5)] = 0
        message = LaserScan(angle_increment=step, range_min=0.12, range_max=3.5)
        message.ranges = array("f", ranges.astype("f4").tobytes())
        now = self._base.probe.node.get_clock().now()
        message.header.stamp = (now - Duration(seconds=self.seconds_late)).to_msg()
        message.header.frame_id = "base_scan"
        self.spoil(message)
        self._publisher.publish(message)
