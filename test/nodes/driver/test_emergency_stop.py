"""How a driver's process is stopped and released."""

import shutil
import sys
import time
from pathlib import Path

import pytest
from support.files import ROOT

pytest.importorskip("rclpy")

from std_msgs.msg import Bool, String
from support.driven import Driven

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER
from oddic_ros.nodes.common.topics import best_effort, latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]

LATCHED_LISTENER = """
import rclpy
from std_msgs.msg import Bool
rclpy.init()
node = rclpy.create_node("listener")
qos = rclpy.qos.QoSProfile(depth=1, durability=rclpy.qos.DurabilityPolicy.TRANSIENT_LOCAL)
node.create_subscription(Bool, "/emergency_stop", print, qos)
rclpy.spin(node)
"""


@pytest.mark.parametrize(
    ("topic", "qos"), [("/emergency_stop", 1), ("/me/emergency_stop", best_effort(1))]
)
@pytest.mark.warns("stopped: emergency stop")
def test_it_stops_from_an_emergency_stop_until_its_release(driving, probe, topic, qos):
    button = probe.node.create_publisher(Bool, topic, qos)
    pressing = probe.every(0.05, lambda: button.publish(Bool(data=True)))
    driving.await_velocity(0)
    pressing.cancel()
    driving.await_report("stopped: emergency stop")
    assert driving.velocity == (0, 0)
    probe.every(0.05, lambda: button.publish(Bool(data=False)))
    driving.await_velocity(0.2)


@pytest.mark.parametrize("is_latched", [True, False])
@pytest.mark.warns("stopped: emergency stop")
def test_it_never_moves_under_a_stop_from_before_it_started(start, probe, is_latched):
    button = probe.node.create_publisher(Bool, "/emergency_stop", latched(1) if is_latched else 1)
    button.publish(Bool(data=True))
    if not is_latched:
        probe.every(1.0, lambda: button.publish(Bool(data=True)))
    base = Driven(start, probe)
    base.await_report("stopped: emergency stop")
    probe.until(lambda: len(base.commands) > 50)
    assert base.pose == Pose()


@pytest.mark.faulty
def test_a_stop_outlasts_a_restart_and_a_release_that_was_latched_before_it(driving, probe):
    old_release = probe.node.create_publisher(Bool, "/emergency_stop", latched(1))
    old_release.publish(Bool(data=False))
    probe.until(lambda: old_release.get_subscription_count() == 3 and driving.travelled > 0.7)
    button = probe.node.create_publisher(Bool, "/emergency_stop", 1)
    probe.until(lambda: button.get_subscription_count() == 2)
    button.publish(Bool(data=True))
    driving.await_report("stopped: emergency stop")
    stopped_at = driving.pose
    driving.restart()
    driving.commands.clear()
    probe.until(lambda: len(driving.commands) > 60)
    assert driving.pose == stopped_at
    assert "emergency stop" in driving.process.output
    probe.every(0.1, lambda: button.publish(Bool(data=False)))
    driving.await_velocity(0.2)


@pytest.mark.parametrize(
    ("topic", "message"),
    [("/emergency_stop", Bool(data=False)), ("/me/order", String(data="release"))],
)
@pytest.mark.warns("stopped: emergency stop")
def test_a_latched_release_is_old_whichever_subscription_delivers_it(start, probe, topic, message):
    """Sent as the driver is matched, it reaches every subscription, as it does on Cyclone DDS."""
    shutil.copytree(ROOT / "test/formats/kept_stop_v1/r1", "kept/me")
    old_release = probe.node.create_publisher(type(message), topic, latched(1))
    base = Driven(start, probe, "memory:=kept")
    probe.until(old_release.get_subscription_count)

    def hand_over():
        old_release.publish(message)
        return "may have been latched" in base.process.output

    probe.until(hand_over)
    # Commands are no measure of this, as each order is answered with an extra zero.
    handed_over_at = time.monotonic() + SECONDS_TO_HAND_OVER
    probe.until(lambda: time.monotonic() > handed_over_at)
    assert base.pose == Pose()
    assert "fleet" in Path("kept/me/stops.json").read_text()
    old_release.publish(message)
    kept = Path("kept/me/stops.json")
    probe.until(lambda: not (kept.exists() and "fleet" in kept.read_text()))


@pytest.mark.warns("stopped: emergency stop")
def test_a_publisher_that_latches_may_come_and_go_for_each_word(driving, probe):
    """As `ros2 topic pub --once` does on Humble."""
    probe.until(lambda: len(driving.commands) > 100)
    for is_pressed in (True, False):
        button = probe.node.create_publisher(Bool, "/emergency_stop", latched(1))
        button.publish(Bool(data=is_pressed))
        driving.await_report("stopped: emergency stop" if is_pressed else "ok")
        probe.node.destroy_publisher(button)
        driving.commands.clear()
        probe.until(lambda: len(driving.commands) > 10)
    assert driving.velocity.forward > 0


@pytest.mark.warns("stopped: emergency stop")
def test_a_release_that_is_repeated_does_not_undo_a_later_stop(driving, probe):
    orders = probe.node.create_publisher(String, "/me/order", 10)
    statuses = probe.listen("/me/driver_status", String)
    probe.every(0.1, lambda: orders.publish(String(data="release once")))
    probe.until(lambda: statuses and "release once" in statuses[-1].data)
    orders.publish(String(data="stop"))
    driving.await_velocity(0)
    driving.commands.clear()
    probe.until(lambda: len(driving.commands) > 30)
    assert driving.velocity == (0, 0)


@pytest.mark.warns("stopped: emergency stop")
def test_a_stop_with_the_default_qos_draws_no_warning_about_qos(driving, start, probe):
    control = start(sys.executable, "-c", LATCHED_LISTENER)
    button = probe.node.create_publisher(Bool, "/emergency_stop", 1)
    probe.every(0.05, lambda: button.publish(Bool(data=True)))
    driving.await_report("stopped: emergency stop")
    probe.until(lambda: "incompatible QoS" in control.output)
    assert "incompatible QoS" not in driving.process.output
