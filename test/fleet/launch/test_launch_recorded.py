"""The real `ros2 bag record` gets the scenario, however it is started."""

import signal
from importlib.util import find_spec

import pytest
from support import files
from support.processes import ODDIC, node
from support.recorded import messages_in, scenarios_in

from oddic_ros.api import load_scenario
from oddic_ros.scenario.expand import expanded_text

pytestmark = [
    pytest.mark.dds,
    pytest.mark.lab,
    pytest.mark.skipif(
        not (find_spec("ros2bag") and find_spec("rosbags")), reason="needs ros2 bag and rosbags"
    ),
]


def pair(**changes):
    path = files.write_scenario(**{"robots": 2, "algorithm": "mean", "rounds": 3, **changes})
    return path, expanded_text(load_scenario(path))


def monitor(start, scenario, out):
    started = start(
        *node("monitor"), "--ros-args", "-p", f"scenario:={scenario}", "-p", f"out:={out}"
    )
    started.await_output("waiting for r1")
    return started


def test_the_shortest_launch_records_its_scenario(launch):
    path, text = pair(rounds=1)
    launch("consensus", scenario=path, namespace="lab", record="true", out="out").finish()
    assert scenarios_in("out/bag") == {"/lab/scenario": [text]}


def test_one_robot_records_its_scenario_its_sensors_reading_and_a_proposal(launch, start, probe):
    messages = pytest.importorskip("sensor_msgs.msg")
    tracking = {"lag": 2, "topic": "baro", "field": "fluid_pressure", "timeout": 1000}
    path, text = pair(tracking=tracking, wait_for_proposal=True)
    barometer = probe.node.create_publisher(messages.FluidPressure, "/r1/baro", 1)
    probe.every(0.05, lambda: barometer.publish(messages.FluidPressure(fluid_pressure=1013.0)))
    probe.speaker("/r2/proposal")(1000)
    start(*ODDIC, "robot", path, "r2")
    run = launch("robot", scenario=path, robot="r1", record="true", out="out")
    probe.until(lambda: run.poll() is not None)
    run.finish()
    assert scenarios_in("out/bag") == {"/r1/scenario": [text]}
    found = messages_in("out/bag")
    assert list(found["/r1/stages"][0].data) == [0, 2, 1013, 1013, 1013]
    assert [list(each.data) for each in found["/r2/proposal"]] == [[1000]]


@pytest.mark.parametrize("is_first", [True, False], ids=["before", "after"])
def test_recording_everything_beside_a_monitor_gives_a_bag_that_plays(start, is_first):
    # Left to itself, the recorder takes only the last 10 of the states that it joins late for.
    path, text = pair(rounds=8)
    watching = None if is_first else monitor(start, path, "live")
    recorder = start("ros2", "bag", "record", "-a", "-o", "bag")
    recorder.await_output("Listening for topics")
    watching = watching or monitor(start, path, "live")
    for process in [*(start(*ODDIC, "robot", path, name) for name in ("r1", "r2")), watching]:
        process.finish()
    recorder.send_signal(signal.SIGINT)
    recorder.wait()
    assert scenarios_in("bag") == {"/scenario": [text]}

    watching = monitor(start, path, "played")
    start("ros2", "bag", "play", "bag", "--delay", 2)
    watching.finish()
    assert files.states("played/states.csv") == files.states("live/states.csv")
