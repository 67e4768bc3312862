"""Robots that share a process, and so their subscriptions."""

import sys

import pytest
from support import files
from support.processes import ODDIC, PATIENCE

pytest.importorskip("rclpy")

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import serialize_message
from rclpy.time import Time
from std_msgs.msg import Float64MultiArray

from oddic_ros.api import load_scenario, simulate
from oddic_ros.fleet.plan import Planner
from oddic_ros.nodes.common.clock_watch import ClockWatch
from oddic_ros.nodes.common.process_context import ProcessContext
from oddic_ros.nodes.common.shared_subscription import SharedSubscription
from oddic_ros.nodes.common.state_subscriber import StateSubscriber
from oddic_ros.nodes.common.topics import best_effort, latched
from oddic_ros.protocol.wire import plain_data, plain_message

pytestmark = [pytest.mark.dds, pytest.mark.lab]

HISTORY = latched(10)


def host(start, scenario, scratch, external):
    """The robots' one process, without the monitor's."""
    _, process = Planner(scenario, scratch, external=external).fleet("out", processes=1)
    start(sys.executable, "-m", "oddic_ros.nodes.host", *process.write(scratch))


@pytest.mark.parametrize("data", [(0.0, -1.5), (3.0, 1e100, float("inf"), 2.0)])
def test_a_state_is_sent_as_ros_would_write_it(data):
    theirs = serialize_message(Float64MultiArray(data=data))
    ours = plain_message(data)
    assert plain_data(ours) == plain_data(theirs) == data
    # The four bytes in between are padding.
    assert (ours[:16], ours[20:]) == (theirs[:16], theirs[20 : len(ours)])


def test_a_feed_reads_a_message_once_and_lasts_until_its_last_listener_leaves(probe):
    parsed, first, second = [], [], []
    listeners = first.append, second.append

    def parse(data):
        parsed.append(data)
        return data[0]

    feed = SharedSubscription(probe.node, "/a/state", HISTORY, parse)
    for listener in listeners:
        feed.add(listener)
    speak = probe.speaker("/a/state")
    speak(0, 5)
    probe.until(lambda: second)
    feed.remove(listeners[0])
    speak(1, 6)
    probe.until(lambda: len(second) == 2)
    assert (parsed, first, second) == ([(0, 5), (1, 6)], [0], [0, 1])
    feed.remove(listeners[1])
    probe.until(lambda: probe.node.count_subscribers("/a/state") == 0)


def test_one_that_comes_late_or_wants_another_qos_is_not_given_less(probe):
    early, late, probe.node.process_context = [], [], ProcessContext()
    StateSubscriber(probe.node, ["/a/state"], HISTORY, tuple, lambda _, data: early.append(data))
    feed = probe.node.process_context.subscriptions["/a/state"]
    assert (feed.can_serve(HISTORY), feed.can_serve(best_effort(10))) == (True, False)
    probe.speaker("/a/state")(0, 5)
    probe.until(lambda: early)
    StateSubscriber(probe.node, ["/a/state"], HISTORY, tuple, lambda _, data: late.append(data))
    assert probe.until(lambda: late) == [(0, 5)]


def test_simulated_time_waits_for_what_is_queued_before_it(probe):
    experimental = pytest.importorskip("rclpy.experimental")
    node = Node("crowded", context=probe.node.context)
    executor, clock, told = experimental.EventsExecutor(context=node.context), node.get_clock(), []
    executor.add_node(node)
    clock._set_ros_time_is_active(True)
    watch = ClockWatch(node)
    watch.listeners.append(told.append)
    executor.create_task(told.append, "a state")
    for seconds in (1, 2, 3):
        clock.set_ros_time_override(Time(seconds=seconds))
    executor.spin_until_future_complete(executor.create_task(told.append, "the end"), PATIENCE)
    executor.shutdown()
    node.destroy_node()
    assert told == ["a state", 3, "the end"]


@pytest.mark.faulty
def test_a_flood_and_a_qos_mismatch_are_pinned_on_their_neighbours(start, probe, tmp_path):
    hosted, others = ["x", "y", "z"], ["a", "b", "c", "d", "e"]
    graph = {**dict.fromkeys(others, hosted), "x": others, "y": others, "z": ["a", "b", "e"]}
    data = files.scenario_data(
        robots=[*hosted, *others],
        topology={"in_neighbours": graph},
        rounds=None,
        startup_timeout=0,
        deadline=0.3,
    )
    host(start, load_scenario(data), tmp_path, external=others)
    a, b, c, e = (probe.speaker(f"/{name}/state") for name in "abce")
    probe.speaker("/d/state", QoSProfile(depth=1))
    states, latest = probe.arrays("/x/state"), probe.diagnostics()
    talk = probe.every(0.05, lambda: [say(states[-1][0], 4) for say in (a, b, e) if states])

    def all_say(subject, problem, robots="xy"):
        found = (latest(f"/{robot}: neighbour {subject}")["message"] for robot in robots)
        return all(each.startswith(problem) for each in found)

    probe.until(lambda: all_say("d", "QoS mismatch: published volatile"))
    assert [probe.node.count_subscribers(f"/{name}/state") for name in others] == [1] * 5

    flood = probe.every(0.01, lambda: [c(7, 7) for _ in range(100)])
    probe.until(lambda: all_say("c", "muted for flooding"))
    flood.cancel()
    for name in "abe":
        probe.until(lambda name=name: all_say(name, "ok", hosted))
        assert {latest(f"/{robot}: neighbour {name}")["malformed"] for robot in hosted} == {"0"}

    talk.cancel()
    probe.every(0.05, lambda: [say(states[-1][0], 4) for say in (a, b, c, e)])
    probe.until(lambda: all_say("c", "ok"))


@pytest.mark.warns("cannot move")
def test_a_crowd_keeps_time_and_is_seen_by_a_robot_that_waits_for_its_listeners(
    start, probe, tmp_path
):
    """Nobody holds r1 up, so it stays until it has seen each of them subscribe."""
    names = [f"r{number}" for number in range(1, 28)]
    scenario = files.write_scenario(
        robots=names,
        topology={"in_neighbours": {name: ["r1"] * (name != "r1") for name in names}},
        algorithm="mean",
        period=0.1,
        rounds=10,
        startup_timeout=1000,
    )
    states = probe.arrays("/r27/state")
    host(start, load_scenario(scenario), tmp_path, external=["r1"])
    start(*ODDIC, "robot", scenario, "r1").finish()
    probe.until(lambda: len(states) == 11)
    assert [value for _, value in states] == simulate(load_scenario(scenario))[:, -1, 0].tolist()
