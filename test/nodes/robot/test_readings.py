"""One robot that tracks, with the test playing its sensor."""

from pathlib import Path

import pytest
from support.processes import node

pytest.importorskip("rclpy")

from std_msgs.msg import Float32, Float64, Float64MultiArray

from oddic_ros.nodes.common.topics import latched

pytestmark = pytest.mark.dds


def lone_robot(start, *parameters):
    Path("robot.yaml").write_text(
        "/**: {ros__parameters: {initial: 8, in_neighbours: [a], algorithm: mean, "
        "startup_timeout: 0, tracking: {lag: 2, timeout: 1}}}"
    )
    common = ["--ros-args", "--params-file", "robot.yaml", "-r", "__ns:=/me"]
    return start(*node("robot"), *common, *(word for each in parameters for word in ("-p", each)))


@pytest.mark.parametrize("kind", [Float64, Float64MultiArray])
@pytest.mark.faulty
def test_a_reading_that_was_latched_once_is_taken_and_goes_stale(start, probe, kind):
    publisher = probe.node.create_publisher(kind, "/me/reading", latched(1))
    publisher.publish(kind(data=3.0 if kind is Float64 else [3.0]))
    stages, latest = probe.arrays("/me/stages"), probe.diagnostics()
    lone_robot(start, "wait_for_proposal:=true")
    probe.until(lambda: stages and latest("/me: reading").get("dropped.stale") == "1")
    assert stages[0] == [0, 2, 3, 3, 3]
    assert latest("/me: reading")["received"] == "1"


@pytest.mark.faulty
def test_it_says_what_is_wrong_with_its_sensor_and_its_neighbour(start, probe):
    probe.node.create_publisher(Float32, "/me/reading", 1)
    probe.speaker("/a/state")(0, 4)
    latest = probe.diagnostics()
    lone_robot(start)
    probe.until(lambda: "initial stands in" in latest("/me: reading")["message"])
    probe.until(
        lambda: "must be one of Float64MultiArray, Float64" in latest("/me: reading")["message"]
    )
    probe.until(lambda: "no stages" in latest("/me: neighbour a")["message"])


def test_a_robot_that_is_held_up_does_not_repeat_its_output_as_news(start, probe):
    speak = probe.speaker("/a/stages")
    probe.every(0.05, lambda: speak(0, 2, 4, 4, 4))
    stages, agreed = probe.arrays("/me/stages"), probe.arrays("/me/agreed")
    lone_robot(start, "reliability:=best_effort", "startup_timeout:=200")
    probe.until(lambda: agreed and sum(row[0] == 1 for row in stages) > 8)
    numbers = [row[0] for row in agreed]
    assert (numbers.count(0), numbers.count(1)) == (0, 1)
