"""How a node's process ends, and when it must not."""

import sys

import pytest
from support import files
from support.processes import ODDIC, is_alive, wait_until

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from support.driven import Driven

from oddic_ros.nodes.topics import best_effort

pytestmark = pytest.mark.dds

# As gdb and xterm do, the shell stays between the starter and the node.
STARTER = """
import subprocess, sys, time
from pathlib import Path
from oddic_ros.api import load_scenario
from oddic_ros.fleet.plan import Planner
(robot,) = Planner(load_scenario(sys.argv[1]), Path.cwd()).on_board("r1")
host = [sys.executable, "-m", "oddic_ros.nodes.host", *robot.write(Path.cwd())]
subprocess.run(["sh", "-c", '"$@"; exit', "sh", *host])
"""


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


@pytest.mark.faulty
def test_behind_a_prefix_that_forks_a_node_lasts_as_long_as_its_starter(start, probe):
    starter = start(sys.executable, "-c", STARTER, lone_robot())
    reports = probe.diagnostics()
    probe.until(lambda: reports("/r1: consensus")["message"])
    shell, robot = starter.children(recursive=True)
    assert robot.ppid() == shell.pid
    starter.kill()
    wait_until(lambda: not is_alive(robot))
    assert "ending, as a process that it needs has ended" in starter.output
