"""A guard's process, with the test playing its driver and its base."""

import time

import pytest
from support.processes import node

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from std_msgs.msg import Bool, String

from oddic_ros.motion.settings import PULSE_LOST
from oddic_ros.motion.status import DriverStatus
from oddic_ros.nodes.common.topics import best_effort

pytestmark = [pytest.mark.dds, pytest.mark.faulty]


def test_it_brakes_and_says_so_for_the_drivers_silence_but_not_for_its_own_stall(start, probe):
    commands = probe.listen("/me/cmd_vel", Twist)
    pulses = probe.listen("/me/guard_pulse", Bool, best_effort(10))
    statuses = probe.node.create_publisher(String, "/me/driver_status", 10)
    status = String(data=DriverStatus(cmd_vel_type="twist").as_text())
    driver = probe.every(0.05, lambda: statuses.publish(status))
    guard = start(*node("guard"), "--ros-args", "-r", "__ns:=/me")
    for _ in range(4):
        pulses.clear()
        probe.until(lambda: sum(each.data for each in pulses) >= 3)
        guard.suspend()
        stall_ends = time.monotonic() + 1.2 * PULSE_LOST
        probe.until(lambda at=stall_ends: time.monotonic() > at)
        guard.resume()
    pulses.clear()
    probe.until(lambda: len(pulses) >= 3)
    assert not commands
    assert "the driver is silent" not in guard.output

    driver.cancel()
    probe.until(lambda: commands)
    driver.reset()
    probe.until(lambda: "the driver is back" in guard.output)
    assert guard.output.count("the driver is silent") == 1
