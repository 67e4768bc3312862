"""A driver follows the types that its base uses."""

import pytest
from support.processes import node

pytest.importorskip("rclpy")

from geometry_msgs.msg import (
    PoseStamped,
    PoseWithCovarianceStamped,
    TransformStamped,
    Twist,
    TwistStamped,
)
from nav_msgs.msg import Odometry
from support.driven import Driven

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.parametrize(
    "kind", [Odometry, PoseStamped, PoseWithCovarianceStamped, TransformStamped]
)
def test_it_follows_a_stamped_base_on_topics_of_its_own(start, probe, kind):
    parameters = ["odom:=/mocap/me", "cmd_vel:=base/go"]
    names = {"cmd_vel": "/me/base/go", "has_odometry": False}
    base = Driven(start, probe, *parameters, kind=TwistStamped, **names)
    base.await_report("no fresh odometry: nothing publishes /mocap/me")
    base.track("/mocap/me", kind)
    base.await_velocity(0.2)
    assert base.commands[-1].header.stamp.sec > 0


@pytest.mark.faulty
def test_it_gives_no_topic_a_second_type(start, probe):
    """`ros2 bag record` would warn of that, and leave the topic out."""
    types = {"/mocap/me": set(), "/me/cmd_vel": set()}

    def look():
        for topic, kinds in probe.node.get_topic_names_and_types():
            types.get(topic, set()).update(kinds)

    probe.every(0.02, look)
    base = Driven(start, probe, "odom:=/mocap/me", kind=TwistStamped, has_odometry=False)
    base.track("/mocap/me", PoseStamped)
    base.await_velocity(0.2)
    assert [len(kinds) for kinds in types.values()] == [1, 1]

    # The control: a type that is set, and wrong, is seen.
    start(*node("driver"), "--ros-args", "-r", "__ns:=/me", "-p", "cmd_vel_type:=twist")
    probe.until(lambda: len(types["/me/cmd_vel"]) == 2)


def test_it_serves_a_bridge_that_waits_to_see_the_other_side(start, probe):
    base = Driven(start, probe, cmd_vel="/elsewhere", has_odometry=False)
    probe.until(lambda: probe.node.count_subscribers("/me/odom"))
    probe.until(lambda: probe.node.count_publishers("/me/cmd_vel"))
    base.count_wheels()
    commands = probe.listen("/me/cmd_vel", Twist)
    probe.until(lambda: commands and commands[-1].linear.x > 0)


@pytest.mark.faulty
def test_it_names_a_type_mismatch(start, probe):
    base = Driven(start, probe, "cmd_vel_type:=twist", kind=TwistStamped)
    base.await_report("set cmd_vel_type: twist_stamped")
    probe.until(lambda: "type mismatch" in base.process.output)


def test_it_says_that_it_waits_for_a_base(start, probe):
    base = Driven(start, probe, cmd_vel="/elsewhere")
    probe.until(lambda: "waiting: nothing subscribes to /me/cmd_vel" in base.process.output)
