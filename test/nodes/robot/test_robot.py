"""One robot's process, with the test playing its neighbours."""

import math
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC, PATIENCE, node

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import DescribeParameters
from rclpy.qos import QoSProfile
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, MultiArrayLayout, String

from oddic_ros.motion.status import DriverStatus
from oddic_ros.nodes.common.topics import latched

pytestmark = pytest.mark.dds

PARAMETERS = """\
/**:
  ros__parameters:
    initial: 8
    in_neighbours: [a, b, c]
    algorithm: ODDI-C
    period: 0.02
    deadline: 0.5
"""


@pytest.fixture
def robot(start):
    def start_robot(*arguments, namespace="/me"):
        Path("robot.yaml").write_text(PARAMETERS)
        common = ["--ros-args", "--params-file", "robot.yaml", "-r", f"__ns:={namespace}"]
        return start(*node("robot"), *common, *arguments)

    return start_robot


def echo_rounds(probe, states, speakers, value=4.0):
    """Plays neighbours that keep in step with the robot."""
    answered = []

    def answer():
        for number, _ in states[len(answered) :]:
            answered.append(number)
            for speak in speakers:
                speak(number, value)

    return probe.every(0.005, answer)


def diagnostics_of(probe):
    latest = probe.diagnostics()
    return lambda subject: latest(f"/me: {subject}")


def test_a_params_file_a_namespace_and_remapping(robot, probe):
    speakers = [probe.speaker(topic) for topic in ("/lab/a/state", "/lab/b/state", "/elsewhere")]
    states, agreed = probe.arrays("/lab/me/state"), probe.arrays("/lab/me/agreed")
    process = robot("-r", "/lab/c/state:=/elsewhere", "-p", "rounds:=20", namespace="/lab/me")
    echo_rounds(probe, states, speakers)
    probe.until(lambda: agreed and agreed[-1][0] == 20 and len(states) == 21)
    assert states == [[number, 4 + 4 * 0.5**number] for number in range(21)]
    assert agreed[-1] == [20, True, states[-1][1]]
    process.finish()


def test_a_layout_is_ignored(robot, probe):
    layout = MultiArrayLayout(dim=[MultiArrayDimension(label="anything", size=7)], data_offset=1)
    for name in "abc":
        publisher = probe.node.create_publisher(Float64MultiArray, f"/{name}/state", latched(1))
        publisher.publish(Float64MultiArray(layout=layout, data=[0.0, 2.0]))
    states = probe.arrays("/me/state")
    robot()
    probe.until(lambda: len(states) > 1)
    assert states[1] == [1, 5]


def test_every_parameter_is_described(robot, probe):
    robot()
    names = ["algorithm", "learning_rate", "max_faults", "period", "deadline", "initial"]
    request = DescribeParameters.Request(names=names)
    reply = probe.call(DescribeParameters, "/me/robot/describe_parameters", request)
    assert [bool(each.description) for each in reply.descriptors] == [True] * len(names)


@pytest.mark.parametrize(
    ("parameter", "remedy"),
    [
        ("algorithm:=msr", "MSR needs max_faults"),
        ("period:=-1", "must be at least 0"),
        ("in_neighbours:=[me, a]", "names this robot itself"),
        ("in_neighbours:=[a-1]", "not a valid ROS name"),
    ],
)
def test_a_bad_parameter_gives_status_two(robot, parameter, remedy):
    assert remedy in robot("-p", parameter).finish(status=2)


@pytest.mark.parametrize("words", [["--no-such-flag"], ["-r", "a:="], ["--params-file", "absent"]])
def test_an_argument_that_ros_refuses_gives_status_two(robot, words):
    assert "ROS did not start" in robot(*words).finish(status=2)


def test_an_environment_that_ros_refuses_gives_status_one(robot, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "arguments")
    assert "ROS did not start" in robot().finish(status=1)


@pytest.mark.faulty
def test_garbage_and_a_flood_are_dropped_counted_and_warned_of_once(robot, probe):
    a, b, c = (probe.speaker(f"/{name}/state") for name in "abc")
    states, latest = probe.arrays("/me/state"), diagnostics_of(probe)
    process = robot("-p", "startup_rounds:=0")
    echo_rounds(probe, states, [a, b])
    garbage = [(), (1,), (1, 2, 3), (1, math.nan), (1, math.inf), (1, 1e308), (0.5, 1), (-1, 1)]
    for data in [*garbage, (2**52, 1e99), (2**52, -1e99)]:
        c(*data)
    probe.until(lambda: latest("neighbour c").get("malformed") == "9")
    assert process.output.count("/c/state: ") == 1

    flood = probe.every(0.01, lambda: [c(7, 7) for _ in range(100)])
    probe.until(lambda: latest("neighbour c")["message"] == "muted for flooding")
    flood.cancel()
    reached = states[-1][0]
    probe.until(lambda: states[-1][0] > reached + 20)
    assert [number for number, _ in states] == list(range(len(states)))
    assert all(4 <= value <= 8 for _, value in states)
    assert latest("neighbour a")["malformed"] == "0"
    process.send_signal(signal.SIGTERM)
    process.finish()


@pytest.mark.faulty
def test_diagnostics_name_what_is_wrong_with_the_wiring(robot, probe):
    probe.speaker("/a/state", QoSProfile(depth=1))
    probe.speaker("/b/state"), probe.speaker("/b/state")
    latest = diagnostics_of(probe)
    robot()
    for subject, problem in [
        ("neighbour a", "QoS mismatch: published volatile"),
        ("neighbour b", "2 publishers on one topic"),
        ("neighbour c", "absent"),
        ("consensus", "too few neighbours: hears 0 of 3"),
    ]:
        probe.until(lambda s=subject, p=problem: latest(s).get("message", "").startswith(p))
    assert latest("neighbour a")["heard"] == "0"


def test_diagnostics_count_who_is_filtered_out(robot, probe):
    a, b, c = (probe.speaker(f"/{name}/state") for name in "abc")
    states, latest = probe.arrays("/me/state"), diagnostics_of(probe)
    robot()
    echo_rounds(probe, states, [a, b]), echo_rounds(probe, states, [c], value=99)
    probe.until(lambda: int(latest("neighbour c").get("filtered", 0)) >= 10)
    assert latest("neighbour a")["filtered"] == "0"


def test_diagnostics_show_trust_lost_and_regained(robot, probe):
    a, b, c = (probe.speaker(f"/{name}/state") for name in "abc")
    states, latest, is_lying = probe.arrays("/me/state"), diagnostics_of(probe), [True]
    robot("-p", "algorithm:=oddic_trust")
    echo_rounds(probe, states, [a, b, lambda n, value: c(n, value + is_lying[0] * (-9) ** (n % 2))])
    probe.until(lambda: latest("neighbour c").get("trust") == "0.0")
    assert latest("neighbour a")["trust"] == "1.0"
    is_lying[0] = False
    probe.until(lambda: latest("neighbour c")["trust"] == "1.0")


def test_a_proposal_at_run_time_replaces_the_value(robot, probe):
    states = probe.arrays("/me/state")
    robot()
    echo_rounds(probe, states, [probe.speaker(f"/{name}/state") for name in "abc"])
    probe.until(lambda: len(states) > 3)
    probe.speaker("/me/proposal")(-20)
    probe.until(lambda: states[-1][1] > 0 and any(value == -20 for _, value in states))
    values = [value for _, value in states]
    assert values[values.index(-20) + 1] == -8


def test_rounds_follow_simulated_time_through_a_pause_and_a_reset(robot, probe):
    states, latest = probe.arrays("/me/state"), diagnostics_of(probe)
    clock, ticks = probe.node.create_publisher(Clock, "/clock", 1), [100_000]

    def tick():
        ticks[0] += 1
        message = Clock()
        message.clock.sec, message.clock.nanosec = divmod(ticks[0] * 5_000_000, 10**9)
        clock.publish(message)

    robot("-p", "use_sim_time:=true")
    echo_rounds(probe, states, [probe.speaker(f"/{name}/state") for name in "abc"])
    probe.until(lambda: latest("consensus").get("message") == "no /clock yet")
    assert states == []
    running = probe.every(0.005, tick)
    probe.until(lambda: len(states) > 10)

    running.cancel()
    reports = probe.listen("/diagnostics", DiagnosticArray)
    probe.until(lambda: len(reports) == 1)
    paused_at = len(states)
    probe.until(lambda: len(reports) == 3)
    assert len(states) == paused_at
    assert latest("neighbour a")["missed"] == "0"

    ticks[0] = 0
    running.reset()
    probe.until(lambda: len(states) > paused_at + 10)
    assert states == [[number, 4 + 4 * 0.5**number] for number in range(len(states))]


@pytest.mark.faulty
def test_a_second_clock_is_reported_and_does_not_hurry_the_rounds(robot, probe):
    states, latest = probe.arrays("/me/state"), diagnostics_of(probe)
    clocks, ticks = [probe.node.create_publisher(Clock, "/clock", 1) for _ in range(2)], [0]

    def tick():
        ticks[0] += 1
        message = Clock()
        message.clock.sec, message.clock.nanosec = divmod(ticks[0] * 5_000_000, 10**9)
        message.clock.sec += 100 * (ticks[0] % 2)
        clocks[ticks[0] % 2].publish(message)

    robot("-p", "use_sim_time:=true", "-p", "period:=0.2")
    echo_rounds(probe, states, [probe.speaker(f"/{name}/state") for name in "abc"])
    probe.until(lambda: latest("consensus").get("message") == "no /clock yet")
    probe.every(0.005, tick)
    probe.until(lambda: "2 publishers on /clock" in latest("consensus")["message"])
    probe.until(lambda: ticks[0] > 600)
    assert len(states) <= ticks[0] * 0.005 / 0.2 + 3


def test_a_robots_process_loads_no_plotting_bag_or_solver_library(domain):
    scenario = files.write_scenario(rounds=0, startup_timeout=0)
    code = "import sys; from oddic_ros.cli.main import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", code, "robot", scenario, "r1"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "oddic_ros.nodes.robot.robot_node" in loaded
    assert not {"matplotlib", "scipy", "networkx", "rosbags", "mcap"} & set(loaded)


def test_an_unknown_robot_is_refused(start):
    assert "has no robot named 'r9'" in start(*ODDIC, "robot", "paper_seven", "r9").finish(status=2)


@pytest.mark.warns("too few neighbours count")
def test_a_radio_waits_for_the_first_poses_and_warns_only_of_a_later_loss(robot, probe):
    speakers = [probe.speaker(f"/{name}/state") for name in "abc"]
    states, latest = probe.arrays("/me/state"), diagnostics_of(probe)
    process = robot("-p", "links.radio:=true", "-p", f"startup_timeout:={PATIENCE}")
    echo_rounds(probe, states, speakers)
    probe.until(lambda: "waiting for neighbours to come into radio range" in process.output)
    driver, in_range = probe.node.create_publisher(String, "/me/driver_status", 1), "111"
    probe.every(0.1, lambda: driver.publish(String(data=DriverStatus(in_range=in_range).as_text())))
    probe.until(lambda: latest("consensus").get("neighbours_counted") == "3")
    assert "too few" not in process.output
    in_range = "100"
    probe.until(lambda: "too few neighbours count: ODDI-C needs 3, has 1" in process.output)


@pytest.mark.warns("too few neighbours count")
def test_a_radio_that_never_reaches_enough_warns_after_the_startup_timeout(robot, probe):
    speakers = [probe.speaker(f"/{name}/state") for name in "abc"]
    process = robot("-p", "links.radio:=true", "-p", "startup_timeout:=1")
    echo_rounds(probe, probe.arrays("/me/state"), speakers)
    probe.until(lambda: "too few neighbours count: ODDI-C needs 3, has 0" in process.output)
