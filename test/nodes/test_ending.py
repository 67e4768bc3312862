"""How a node's process ends, and when it must not."""

import pytest
from support import files
from support.processes import ODDIC

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from support.driven import Driven

from oddic_ros.nodes.topics import best_effort

pytestmark = pytest.mark.dds


def lone_robot():
    return files.write_scenario(robots=2, algorithm="mean", rounds=None, startup_timeout=100)


def test_a_node_that_has_ended_leaves_the_graph_at_once(start, probe):
    robot = start(*ODDIC, "robot", lone_robot(), "r1")
    probe.until(lambda: "robot" in probe.node.get_node_names())
    robot.terminate()
    robot.finish()
    # One that is not destroyed stays until its lease runs out, which takes 10 s or more.
    probe.until(lambda: "robot" not in probe.node.get_node_names(), seconds=6)


def test_the_last_zero_is_repeated_for_a_base_that_acknowledges_nothing(start, probe):
    driven = Driven(start, probe)
    commands = probe.listen("/me/cmd_vel", Twist, best_effort(100))
    probe.until(lambda: commands and commands[-1].linear.x > 0)
    driven.process.terminate()
    probe.until(lambda: commands[-5:] == [Twist()] * 5)
    driven.process.finish()
