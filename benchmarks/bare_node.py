"""The yardstick: a node that exchanges states in lock-step and computes nothing."""

import sys
from collections import Counter

import rclpy
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Float64MultiArray

try:
    from rclpy.experimental import EventsExecutor as Executor
except ImportError:
    from rclpy.executors import SingleThreadedExecutor as Executor

name, *in_neighbours = sys.argv[1:]
rclpy.init()
node = rclpy.create_node("bare", namespace=name)
qos = QoSProfile(depth=32, durability=DurabilityPolicy.TRANSIENT_LOCAL)
publisher = node.create_publisher(Float64MultiArray, "state", qos)
state = Float64MultiArray(data=[0.0, 1.0])
heard = Counter()


def hear(message):
    heard[message.data[0]] += 1
    while heard[state.data[0]] == len(in_neighbours):
        del heard[state.data[0]]
        state.data[0] += 1
        publisher.publish(state)


for neighbour in in_neighbours:
    node.create_subscription(Float64MultiArray, f"/{neighbour}/state", hear, qos)
publisher.publish(state)
executor = Executor()
executor.add_node(node)
while rclpy.ok():
    executor.spin_until_future_complete(rclpy.Future(), timeout_sec=60.0)
