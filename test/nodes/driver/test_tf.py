"""A driver that takes its pose from TF. tf2_ros has no wheel, so most of this needs ROS."""

from importlib.util import find_spec

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from support.driven import Driven
from support.lab import pose_message

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.topics import latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]
HAS_TF = find_spec("tf2_ros") is not None
with_tf = pytest.mark.skipif(not HAS_TF, reason="tf2_ros is not installed")


def broadcast(probe, topic, parent, child, pose, seconds_ahead=lambda: 0):
    """Publish `pose()` as a transform. Returns the timer."""
    from tf2_msgs.msg import TFMessage

    is_static = topic.endswith("_static")
    publisher = probe.node.create_publisher(TFMessage, topic, latched(1) if is_static else 100)

    def publish():
        message = pose_message(probe, TransformStamped, parent, pose())
        message.child_frame_id = child
        message.header.stamp.sec += seconds_ahead()
        publisher.publish(TFMessage(transforms=[message]))

    return publish() if is_static else probe.every(0.04, publish)


@pytest.mark.skipif(HAS_TF, reason="tf2_ros is installed")
def test_without_tf2_ros_it_says_what_to_do(start, probe):
    process = Driven(start, probe, "base_frame:=base_link").process
    assert "base_frame needs tf2_ros" in process.finish(status=1)


@with_tf
@pytest.mark.faulty
def test_it_follows_a_localiser_that_corrects_the_odometry_and_stops_without_it(start, probe):
    base = Driven(start, probe, "base_frame:=base_link", "tf:=tf", "measured:=true")
    passed_on, correction = probe.listen("/me/tf_pose", Odometry), [Pose(1, 0.2, 0)]
    broadcast(probe, "/me/tf_static", "base_footprint", "base_link", Pose)
    broadcast(probe, "/me/tf", "odom", "base_footprint", lambda: base.pose)
    base.await_report("/me/tf has no new transform from map to base_link")
    # As AMCL does, it dates its transform ahead.
    localiser = broadcast(probe, "/me/tf", "map", "odom", lambda: correction[0], lambda: 1)
    probe.until(lambda: base.travelled > 0.5)
    correction[0] = Pose(1, 0, 0)
    probe.until(lambda: base.travelled > 2)
    assert "stopped" not in base.process.output
    assert passed_on[-1].header.frame_id == "map"
    assert passed_on[-1].pose.pose.position.x == pytest.approx(base.pose.x + 1, abs=0.1)
    localiser.cancel()
    base.await_report("no map pose for the last 1 m")
    base.await_velocity(0)
    assert "stopped" in base.process.output


@with_tf
@pytest.mark.faulty
def test_it_follows_a_tracker_that_falls_silent_and_whose_clock_is_set_back(start, probe):
    base, ahead = Driven(start, probe, "base_frame:=me", "map_frame:=world"), [100]
    tracker = broadcast(probe, "/tf", "world", "me", lambda: base.pose, lambda: ahead[0])
    base.await_velocity(0.2)
    tracker.cancel()
    base.await_report("no fresh odometry: /tf has no new transform from world to me")
    base.await_velocity(0)
    ahead[0] = 0
    tracker.reset()
    base.await_velocity(0.2)


@with_tf
def test_it_points_out_a_tf_in_the_robots_namespace(start, probe):
    base = Driven(start, probe, "base_frame:=base_link")
    broadcast(probe, "/me/tf", "map", "base_link", Pose)
    assert "set `tf: tf`" in base.await_report("if that is on /me/tf")
