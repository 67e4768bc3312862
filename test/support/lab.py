"""Stand-in bases and trackers on a probe. Like real ones, the bases keep their last command."""

import math
import time

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped, Twist
from nav_msgs.msg import Odometry

from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.nodes.common.topics import best_effort, latched


def pose_message(probe, kind, frame, pose):
    message = kind()
    message.header.stamp, message.header.frame_id = probe.node.get_clock().now().to_msg(), frame
    if kind is TransformStamped:
        point, turn = message.transform.translation, message.transform.rotation
    else:
        placed = message.pose if kind is PoseStamped else message.pose.pose
        point, turn = placed.position, placed.orientation
    point.x, point.y = float(pose.x), float(pose.y)
    turn.z, turn.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return message


class Base:
    def __init__(self, probe, name, pose=(0, 0, 0), kind=Twist, cmd_vel=None):
        self.probe = probe
        self.name = name
        self.pose = self.start = Pose(*pose)
        self.velocity = Velocity()
        self.travelled = 0.0
        self.commands = []
        # What a lock or a joystick commands in the driver's place, as behind twist_mux.
        self.override = None
        self._moved_at = time.monotonic()
        probe.node.create_subscription(kind, cmd_vel or f"/{name}/cmd_vel", self._on_command, 1000)
        probe.every(0.02, self._move)

    def track(self, topic, kind=PoseStamped, frame="world", seen=lambda pose: pose):
        """Publish what `seen` makes of the true pose. Returns the timer."""
        publisher = self.probe.node.create_publisher(kind, topic, best_effort(1))
        return self.probe.every(
            0.04, lambda: publisher.publish(pose_message(self.probe, kind, frame, seen(self.pose)))
        )

    def count_wheels(self, scale=1.0):
        def from_the_start(pose):
            x, y, yaw = self.start.inverse().then(pose)
            return Pose(scale * x, scale * y, yaw)

        return self.track(f"/{self.name}/odom", Odometry, "odom", from_the_start)

    def localise(self):
        """As AMCL does: latched, and only after 0.25 m or 0.2 rad."""
        kind, last = PoseWithCovarianceStamped, []
        publisher = self.probe.node.create_publisher(kind, f"/{self.name}/amcl_pose", latched(1))

        def update():
            if not (last and self.pose.is_near(last[0], 0.25, 0.2)):
                last[:] = [self.pose]
                publisher.publish(pose_message(self.probe, kind, "map", self.pose))

        return self.probe.every(0.1, update)

    def await_velocity(self, forward, turn=0):
        self.probe.until(lambda: self.commands and math.dist(self.velocity, (forward, turn)) < 1e-6)

    def _move(self):
        before, self._moved_at = self._moved_at, time.monotonic()
        driven = self.velocity if self.override is None else Velocity(*self.override)
        self.pose = self.pose.after(driven, self._moved_at - before)
        self.travelled += abs(driven.forward) * (self._moved_at - before)

    def _on_command(self, message):
        self._move()
        self.commands.append(message)
        twist = getattr(message, "twist", message)
        self.velocity = Velocity(twist.linear.x, twist.angular.z)


class Reports:
    """The latest message of each diagnostic status."""

    def __init__(self, probe):
        self._probe = probe
        self.latest = {}
        probe.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_report, 100)

    def wait_for(self, name, text):
        self.latest.pop(name, None)
        self._probe.until(lambda: text in self.latest.get(name, ""))
        return self.latest[name]

    def _on_report(self, message):
        self.latest.update({status.name: status.message for status in message.status})
