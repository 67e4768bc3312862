"""A driver says which of its parameters ROS or the scenario would override in silence."""

from pathlib import Path

import pytest
from support.processes import ODDIC, node

pytest.importorskip("rclpy")


pytestmark = [pytest.mark.dds, pytest.mark.lab]


def driver_with(start, key):
    Path("p.yaml").write_text(f"{key}:\n  ros__parameters:\n    max_speed: 0.05\n")
    return start(*node("driver"), "--ros-args", "-r", "__ns:=/me", "--params-file", "p.yaml")


@pytest.mark.parametrize("key", ["driver", "/driver"])
def test_a_params_file_that_misses_the_namespace_is_refused(start, key):
    assert "ignores max_speed; write /me/driver" in driver_with(start, key).finish(status=2)


@pytest.mark.parametrize(
    ("key", "is_heard"),
    [("/me/drivr", False), ("/**", True), ("/*/driver", True), ("me/driver", True)],
)
@pytest.mark.warns("ROS ignores max_speed")
def test_a_params_file_that_reaches_nothing_is_warned_of(start, key, is_heard):
    process = driver_with(start, key)
    process.await_output("waiting")
    assert ("ROS ignores max_speed" not in process.output) == is_heard


@pytest.mark.warns("the scenario outranks")
def test_a_parameter_that_the_scenario_outranks_is_warned_of(start):
    process = start(*ODDIC, "robot", "formation", "r1", "--ros-args", "-p", "max_speed:=0.05")
    process.await_output("-p max_speed:=0.05: the scenario outranks max_speed")
