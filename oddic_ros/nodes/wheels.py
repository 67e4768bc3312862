"""The `cmd_vel` publisher, of whichever type the base takes."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node

from oddic_ros.motion.geometry import Velocity

MESSAGES = {"twist": Twist, "twist_stamped": TwistStamped}
_SETTING_FOR = {f"geometry_msgs/msg/{kind.__name__}": name for name, kind in MESSAGES.items()}
_LAST_STOPS = 3


class Wheels:
    def __init__(self, node: Node, topic: str, message_type: str) -> None:
        self._node = node
        self._topic = topic
        self._type = message_type
        self._publisher: Any = None
        self.problem = self.check()

    def check(self) -> str | None:
        """Look at who listens, and say what is wrong. Call it now and then."""
        topic = self._node.resolve_topic_name(self._topic)
        wanted = {each.topic_type for each in self._node.get_subscriptions_info_by_topic(topic)}
        if self._type == "auto":
            self._type = next((_SETTING_FOR[t] for t in _SETTING_FOR if t in wanted), "auto")
        if self._type != "auto" and self._publisher is None:
            self._publisher = self._node.create_publisher(MESSAGES[self._type], self._topic, 10)
        self.problem = None if wanted else f"nothing subscribes to {topic}"
        for other in wanted:
            if (setting := _SETTING_FOR.get(other)) != self._type:
                remedy = f"set cmd_vel_type: {setting}" if setting else "it needs a Twist"
                self.problem = f"type mismatch: {topic} is subscribed to as {other}; {remedy}"
        return self.problem

    def send(self, velocity: Velocity) -> None:
        if self._publisher is None:
            return
        message = twist = MESSAGES[self._type]()
        if self._type == "twist_stamped":
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = "base_link"
            twist = message.twist
        twist.linear.x, twist.angular.z = map(float, velocity)
        self._publisher.publish(message)

    def stop_for_good(self) -> None:
        """Many bases keep their last command for ever, so this one must arrive."""
        for _ in range(_LAST_STOPS if self._publisher else 0):
            self.send(Velocity())
            self._publisher.wait_for_all_acked(Duration(seconds=0.1))
