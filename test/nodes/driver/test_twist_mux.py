"""A driver behind the real twist_mux, set up as the manual says."""

import os
from pathlib import Path

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from std_msgs.msg import Bool
from support.driven import Driven
from support.files import ROOT

PREFIXES = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
FOUND = [path for each in PREFIXES if (path := Path(each, "lib/twist_mux/twist_mux")).is_file()]
pytestmark = [
    pytest.mark.dds,
    pytest.mark.lab,
    pytest.mark.skipif(not FOUND, reason="twist_mux is not installed"),
]


@pytest.mark.faulty
def test_it_goes_on_after_a_joystick_and_a_lock(start, probe):
    start(
        FOUND[0],
        *("--ros-args", "-r", "__ns:=/me", "-r", "cmd_vel_out:=cmd_vel"),
        *("--params-file", ROOT / "docs/examples/twist_mux.yaml"),
    )
    base = Driven(start, probe, "cmd_vel:=formation_vel")
    joystick = probe.node.create_publisher(Twist, "/me/joy_vel", 1)
    lock = probe.node.create_publisher(Bool, "/me/hold", 1)
    probe.until(lambda: base.travelled > 0.2 and lock.get_subscription_count())

    stick = Twist()
    stick.linear.x, stick.angular.z = -0.2, 0.4
    steering = probe.every(0.05, lambda: joystick.publish(stick))
    probe.until(lambda: base.pose.yaw > 1.5)
    lock.publish(Bool(data=True))
    stick = Twist()
    base.await_velocity(0)
    steering.cancel()
    base.await_report("the base is held")
    left_at = base.pose
    lock.publish(Bool(data=False))
    probe.until(lambda: base.pose.x > left_at.x + 0.5)
    assert base.await_report("ok") == "ok"
