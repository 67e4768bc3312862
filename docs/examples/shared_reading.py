"""Proposes one sensor reading for this robot, and prints what the fleet settles on.

python3 shared_reading.py 21.5 --ros-args -r __ns:=/r1
"""

import sys

import rclpy
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Float64MultiArray

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class SharedReading(Node):
    def __init__(self, reading: float) -> None:
        super().__init__("shared_reading")
        self.agreed: float | None = None
        proposal = self.create_publisher(Float64MultiArray, "proposal", LATCHED)
        proposal.publish(Float64MultiArray(data=[reading]))
        self.create_subscription(Float64MultiArray, "agreed", self._on_agreed, LATCHED)

    def _on_agreed(self, message: Float64MultiArray) -> None:
        _round, settled, value = message.data
        if settled:
            self.agreed = value


def main() -> None:
    rclpy.init()
    node = SharedReading(float(sys.argv[1]))
    while node.agreed is None:
        rclpy.spin_once(node)
    print(f"The fleet settled on {node.agreed:.2f}", flush=True)
    rclpy.try_shutdown()


if __name__ == "__main__":
    main()
