"""The `cmd_vel` publisher, of whichever type the base takes."""

import time
from contextlib import suppress
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from oddic_ros.motion.geometry import Velocity
from oddic_ros.nodes.common.middleware import SECONDS_BEFORE_A_GUESS, may_hide_topics

MESSAGES = {"twist": Twist, "twist_stamped": TwistStamped}
_SETTING_FOR = {f"geometry_msgs/msg/{kind.__name__}": name for name, kind in MESSAGES.items()}


class CmdVelPublisher:
    def __init__(self, node: Node, topic: str, message_type: str) -> None:
        self.problem: str | None = None
        self._node = node
        self._topic = topic
        self._name = node.resolve_topic_name(topic)
        self._follows_the_base = message_type == "auto"
        # Empty until it is known.
        self.type = ""
        self._publisher: Any = None
        if not self._follows_the_base:
            self.use(message_type)
        self._guess_at = time.monotonic() + (0 if may_hide_topics() else SECONDS_BEFORE_A_GUESS)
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
        elif not self.type and time.monotonic() >= self._guess_at:
            self.use("twist")
        self.problem = None
        if not self.is_heard:
            self.problem = f"nothing subscribes to {topic}; start the base, or correct cmd_vel"
        for other in wanted:
            if (setting := _SETTING_FOR.get(other)) != self.type:
                remedy = f"set cmd_vel_type: {setting}" if setting else "it needs a Twist"
                self.problem = f"type mismatch: {topic} is subscribed to as {other}; {remedy}"

    def use(self, message_type: str) -> None:
        if not self.type:
            self._publisher = self._node.create_publisher(MESSAGES[message_type], self._topic, 10)
        elif message_type != self.type and self._publisher is not None:
            self._node.destroy_publisher(self._publisher)
            self._publisher = None
        self.type = message_type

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
        if self.type and self._publisher is None:
            # It fails until the executor has let go of the publisher of the other type.
            with suppress(RuntimeError):
                self._publisher = self._node.create_publisher(MESSAGES[self.type], self._topic, 10)
        return self._publisher is not None
