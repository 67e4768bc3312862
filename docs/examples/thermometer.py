"""Publishes a temperature as a driver would, and prints what the fleet makes of them all.

python3 thermometer.py --ros-args -r __ns:=/r1
"""

import math
import random
import time
from contextlib import suppress

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Temperature
from std_msgs.msg import Float64MultiArray


class Thermometer(Node):
    def __init__(self) -> None:
        super().__init__("thermometer")
        self._bias = random.gauss(0, 0.5)
        self._reading = math.nan
        self._publisher = self.create_publisher(Temperature, "air", qos_profile_sensor_data)
        self.create_timer(0.2, self._measure)
        self.create_subscription(Float64MultiArray, "agreed", self._on_agreed, 1)

    def _measure(self) -> None:
        self._reading = 25 + 3 * math.sin(time.time() / 10) + self._bias
        self._publisher.publish(Temperature(temperature=self._reading))

    def _on_agreed(self, message: Float64MultiArray) -> None:
        _round, _settled, value = message.data
        print(f"I read {self._reading:.2f}, and the fleet says {value:.2f}")


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Thermometer())
