"""How a node's process ends, and when it must not."""

import sys

import pytest
from support import files
from support.processes import ODDIC, is_alive, wait_until

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from support.driven import Driven

from oddic_ros.nodes.common.topics import best_effort

pytestmark = [pytest.mark.dds, pytest.mark.lab]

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

# A call into C that holds the GIL and never returns, as Fast DDS's deadlock does.
STUCK = """
import ctypes, sys
from oddic_ros.nodes.common.runtime import FleetNode, exit_after, spin
class Stuck(FleetNode):
    finished = sys.argv[1] != "abandoned"
    def close(self):
        print("closed")
        assert sys.argv[1] != "failed"
    def destroy_node(self):
        ctypes.PyDLL(None).sleep(10_000)
exit_after(lambda: spin([lambda: Stuck("stuck")], must_end=lambda: True))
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


@pytest.mark.parametrize(("how", "status"), [("finished", 0), ("abandoned", 1), ("failed", 1)])
def test_a_middleware_that_hangs_as_it_shuts_down_does_not_keep_the_process(start, how, status):
    assert "closed" in start(sys.executable, "-c", STUCK, how).finish(status)


def test_a_process_goes_on_if_its_middleware_has_shut_down(start):
    """As `oddic robot` does, to end its guard."""
    lingering = (
        "import time; from oddic_ros.nodes.common import exit_timer, runtime\n"
        "runtime.FleetNode.finished = True\n"
        "runtime.spin([lambda: runtime.FleetNode('done')])\n"
        "time.sleep(exit_timer.SECONDS + 1); print('still here')"
    )
    assert "still here" in start(sys.executable, "-c", lingering).finish()
