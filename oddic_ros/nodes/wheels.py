"""The `cmd_vel` publisher, of whichever type the base takes."""

from contextlib import suppress
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from oddic_ros.motion.geometry import Velocity

MESSAGES = {"twist": Twist, "twist_stamped": TwistStamped}
_SETTING_FOR = {f"geometry_msgs/msg/{kind.__name__}": name for name, kind in MESSAGES.items()}


class Wheels:
    def __init__(self, node: Node, topic: str, message_type: str) -> None:
        self.problem: str | None = None
        self._node = node
        self._topic = topic
        self._name = node.resolve_topic_name(topic)
        self._follows_the_base = message_type == "auto"
        # A discovery server tells only of topics that we have an endpoint on, so guess at first.
        self.type = "twist" if self._follows_the_base else message_type
        self._publisher: Any = node.create_publisher(MESSAGES[self.type], topic, 10)
        self.check()

    @property
    def is_heard(self) -> bool:
        return self._is_open() and bool(self._publisher.get_subscription_count())

    def check(self) -> None:
        """Look at who listens, and note what is wrong. Call it now and then."""
        topic = self._name
        wanted = {each.topic_type for each in self._node.get_subscriptions_info_by_topic(topic)}
        usable = [_SETTING_FOR[kind] for kind in wanted if kind in _SETTING_FOR]
        if self._follows_the_base and usable and self.type not in usable:
            self.use(usable[0])
        self.problem = None
        if not self.is_heard:
            self.problem = f"nothing subscribes to {topic}; start the base, or correct cmd_vel"
        for other in wanted:
            if (setting := _SETTING_FOR.get(other)) != self.type:
                remedy = f"set cmd_vel_type: {setting}" if setting else "it needs a Twist"
                self.problem = f"type mismatch: {topic} is subscribed to as {other}; {remedy}"

    def use(self, message_type: str) -> None:
        if message_type != self.type:
            self._node.destroy_publisher(self._publisher)
            self.type, self._publisher = message_type, None

    def send(self, velocity: Velocity) -> None:
        if not self._is_open():
            return
        message = twist = MESSAGES[self.type]()
        if self.type == "twist_stamped":
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = "base_link"
            twist = message.twist
        twist.linear.x, twist.angular.z = map(float, velocity)
        self._publisher.publish(message)

    def _is_open(self) -> bool:
        if self._publisher is None:
            # It fails until the executor has let go of the publisher of the other type.
            with suppress(RuntimeError):
                self._publisher = self._node.create_publisher(MESSAGES[self.type], self._topic, 10)
        return self._publisher is not None
