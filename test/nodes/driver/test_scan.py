"""A driver's process with a stand-in lidar."""

import math
from importlib.util import find_spec

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import TransformStamped
from support.driven import Driven
from support.lidar import Lidar

from oddic_ros.nodes.common.topics import latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]
POST = (0.6 + 0j, 0.1)


def clearance_in_passing(base):
    gaps = []
    base.probe.every(0.02, lambda: gaps.append(abs(base.pose.point - POST[0]) - POST[1] - 0.11))
    base.probe.until(lambda: base.pose.x > 0.8)
    return min(gaps)


def test_it_steers_round_what_a_backward_lidar_shows(start, probe):
    base = Driven(start, probe, "scan:=scan", f"scan_pose:=[-0.03, 0.0, {math.pi}]")
    Lidar(base, lambda: [POST], mount=(-0.03, 0, math.pi))
    assert clearance_in_passing(base) > 0.03


def test_it_steers_round_what_it_is_told_of(start, probe):
    base = Driven(start, probe, "obstacles:='[{circle: [0.6, 0, 0.1]}]'")
    assert clearance_in_passing(base) > 0.03


@pytest.mark.skipif(find_spec("tf2_msgs") is None, reason="tf2_msgs is not installed")
def test_static_tf_says_that_the_lidar_hangs_upside_down_and_sideways(start, probe):
    from tf2_msgs.msg import TFMessage

    mount = TransformStamped(child_frame_id="base_scan")
    mount.header.frame_id, turn = "base_link", mount.transform.rotation
    turn.x, turn.y, turn.w = math.sqrt(0.5), math.sqrt(0.5), 0.0
    frames = probe.node.create_publisher(TFMessage, "/me/tf_static", latched(1))
    frames.publish(TFMessage(transforms=[mount]))
    base = Driven(start, probe, "scan:=scan")
    Lidar(base, lambda: [POST], mount=(0, 0, math.pi / 2)).is_upside_down = True
    assert clearance_in_passing(base) > 0.03
    assert "no static TF" not in base.process.output


@pytest.mark.faulty
def test_it_stands_and_says_why_while_its_scans_are_missing_late_or_garbage(start, probe):
    base = Driven(start, probe, "scan:=scan")
    base.await_report("no fresh scan: nothing publishes /me/scan")
    assert base.travelled == 0
    lidar = Lidar(base, qos=latched(1))
    base.await_velocity(0.2)
    base.process.await_output("set scan_pose if it is not")
    lidar.seconds_late = 5
    base.await_velocity(0)
    base.await_report("/me/scan is stamped 5.")
    lidar.seconds_late, lidar.beams = 0, 100_000
    base.await_velocity(0.2)
    lidar.beams, lidar.spoil = 360, lambda message: setattr(message, "range_max", math.nan)
    base.await_velocity(0)
    base.await_report("/me/scan has ranges from 0.12 to nan m")
