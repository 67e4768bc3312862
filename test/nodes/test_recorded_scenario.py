"""A run's bag holds all that is needed to explain it."""

from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC, node
from support.recorded import messages_in, scenarios_in

pytest.importorskip("rclpy")

from std_msgs.msg import String

from oddic_ros.api import load_scenario
from oddic_ros.nodes.common.topics import best_effort, latched
from oddic_ros.scenario.expand import expanded_text

pytestmark = pytest.mark.dds


def test_the_shortest_run_records_its_scenario(start):
    pytest.importorskip("rosbags")
    path = files.write_scenario(robots=3, algorithm="mean", rounds=1)
    start(*ODDIC, "run", path, "--record", "--processes", 1, "--out", "out").finish()
    assert scenarios_in("out/bag") == {"/scenario": [expanded_text(load_scenario(path))]}


@pytest.mark.lab
def test_a_bag_holds_the_proposals_under_any_qos(start, probe):
    pytest.importorskip("rosbags")
    path = files.write_scenario(robots=2, algorithm="mean", rounds=3, wait_for_proposal=True)
    probe.speaker("/r1/proposal")(7)
    propose = probe.speaker("/r2/proposal", best_effort(1))
    run = start(*ODDIC, "run", path, "--record", "--processes", 1, "--out", "out")
    subscribers = probe.node.get_subscriptions_info_by_topic
    probe.until(lambda: "recorder" in [each.node_name for each in subscribers("/r2/proposal")])
    probe.every(0.05, lambda: propose(9))
    probe.until(lambda: run.poll() is not None)
    run.finish()
    found = messages_in("out/bag")
    assert [list(each.data) for each in found["/r1/proposal"]] == [[7]]
    assert list(found["/r2/proposal"][0].data) == [9]


def test_a_monitor_latches_its_scenario_even_beside_a_bag_that_plays_one(start, probe):
    path = files.write_scenario(robots=2, algorithm="mean", rounds=0)
    probe.node.create_publisher(String, "/lab/scenario", latched(1)).publish(String(data="old"))
    given = ["-r", "__ns:=/lab", "-p", f"scenario:={path}", "-p", "out:=out"]
    monitor = start(*node("monitor"), "--ros-args", *given)
    monitor.await_output("waiting for r1")
    heard = probe.listen("/lab/scenario", String, latched(10))
    probe.until(lambda: len(heard) == 2)
    assert {each.data for each in heard} == {"old", expanded_text(load_scenario(path))}
    for name in ("r1", "r2"):
        probe.speaker(f"/lab/{name}/state")(0, 1)
    monitor.finish()
    assert Path("out/summary.json").exists()
