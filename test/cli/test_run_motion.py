"""Drivers and the built-in simulator, over real DDS."""

from collections import defaultdict
from itertools import combinations
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC

from oddic_ros.api import load_scenario

pytestmark = [pytest.mark.dds, pytest.mark.lab]

SCENARIO = load_scenario("formation")


def drive(start, *options):
    """The robots' points at each time at which all were recorded."""
    start(*ODDIC, "run", "formation", "--speed", 10, "--out", "out", *options).finish()
    points = defaultdict(dict)
    for row in files.rows("out/poses.csv"):
        points[float(row["time"])][row["robot"]] = complex(float(row["x"]), float(row["y"]))
    return {time: each for time, each in points.items() if len(each) == 6}


def origins(points):
    return [points[name] - SCENARIO.motion.offsets[name] for name in SCENARIO.compliant]


def test_six_robots_and_a_liar_form_up_without_touching(start):
    points = drive(start)
    agreed = complex(*files.summary("out")["value"])
    # At this speed, three seconds of slow discovery are thirty of the simulator's.
    first = points[min(points)]
    set_off = min(
        t for t, each in points.items() if all(each[n] != first[n] for n in SCENARIO.compliant)
    )
    final = points[max(time for time in points if time <= set_off + 30)]
    assert max(abs(origin - agreed) for origin in origins(final)) < 0.05
    pairs = (pair for each in points.values() for pair in combinations(each.values(), 2))
    assert min(abs(a - b) for a, b in pairs) >= 0.22
    assert len(points) > 400
    assert files.summary("out")["stayed_in_range"]
    assert "The robots arrived" in files.summary("out")["verdict"]
    assert Path("out/motion.gif").read_bytes().startswith(b"GIF")


def test_a_speed_that_the_computer_cannot_keep_only_slows_the_run(start):
    drive(start, "--speed", 1000, "--processes", 1, "--rounds", 200)
    assert files.summary("out")["halted_earlier"] == {}
    assert "inexact" not in files.summary("out")["verdict"]


@pytest.mark.warns("will hear a liar")
def test_under_the_mean_the_same_fleet_is_lured_away(start):
    points = drive(start, "--algorithm", "mean", "--processes", 1)
    centre = sum(origins(points[max(points)])) / 5
    assert abs(centre - complex(*SCENARIO.disruptors["r6"].value)) < 1
    assert not files.summary("out")["stayed_in_range"]


@pytest.mark.faulty
def test_a_rehearsed_fault_is_in_the_verdict_of_the_run_and_of_its_bag(start, oddic):
    pytest.importorskip("rosbags")
    faults = "motion.simulated.faults=[{robot: r2, type: frozen, at: 4}]"
    points = drive(start, "--set", faults, "--processes", 1, "--record", "--rounds", 120)
    at_the_fault = points[min(time for time in points if time >= 4)]["r2"]
    assert 0.2 < abs(points[max(points)]["r2"] - at_the_fault) < 0.5
    oddic("analyse", "out/bag", "--scenario", "out/expanded_scenario.yaml", "--out", "bag")
    for summary in map(files.summary, ("out", "bag")):
        assert "r2 (the pose does not follow the commands)" in summary["verdict"]
        assert "the pose is frozen" in summary["halted"]["r2"]
        assert "r2" in summary["not_arrived"]


@pytest.mark.parametrize(
    ("topics", "source"), [("{odom: amcl_pose}", "amcl"), ("{base_frame: b, tf: tf}", "tracker")]
)
@pytest.mark.faulty
def test_a_labs_own_pose_sources_and_a_hold_can_be_rehearsed_live(start, oddic, topics, source):
    pytest.importorskip("rosbags")
    held = "{robot: r2, type: held, at: 4, until: 8}"
    settings = [f"motion.topics.{name}={topics}" for name in SCENARIO.robots]
    settings += [f"motion.simulated={{source: {source}, faults: [{held}]}}"]
    # Any faster, one process falls behind, and r2 may be waiting for its neighbours while held.
    options = ("--processes", 1, "--record", "--speed", 2)
    drive(start, *(f"--set={each}" for each in settings), *options)
    oddic("analyse", "out/bag", "--scenario", "out/expanded_scenario.yaml", "--out", "bag")
    for summary in map(files.summary, ("out", "bag")):
        assert (summary["arrived"], summary["halted"]) == (True, {})
        assert "held" in summary["halted_earlier"]["r2"]


def test_a_live_rehearsal_of_amcl_asks_for_a_topic_of_its_own(oddic):
    outcome = oddic("run", "formation", "--set", "motion.simulated.source=amcl", "--out", "out")
    assert "add `topics: {r1: {odom: amcl_pose}, ...}`" in outcome.err


def test_markers_show_robots_targets_and_the_liars_filtered_links(start, probe):
    from visualization_msgs.msg import MarkerArray

    pictures = probe.listen("/markers", MarkerArray, 1)
    start(*ODDIC, "run", "formation", "--processes", 1, "--out", "out")

    def group(name):
        return [marker for marker in pictures[-1].markers if marker.ns == name]

    probe.until(lambda: pictures and len(group("filtered")[0].points) >= 2 * 5)
    assert [marker.text for marker in group("names")] == list(SCENARIO.robots)
    assert len(group("links")[0].points) + len(group("filtered")[0].points) == 2 * 30
    assert len({(marker.color.r, marker.color.b) for marker in group("robots")}) == 2
    target = group("targets")[5].pose.position
    assert complex(target.x, target.y) == 4.5 + 3j + SCENARIO.motion.offsets["r6"]


def test_drivers_in_one_process_share_each_pose_each_status_and_the_clock(start, probe):
    from nav_msgs.msg import Odometry

    poses = probe.listen("/r2/odom", Odometry, 1)
    start(*ODDIC, "run", "formation", "--processes", 1, "--speed", 10, "--out", "out")
    probe.until(lambda: poses and abs(poses[-1].twist.twist.linear.x) > 0)

    def robots_that_hear(topic):
        names = (each.node_name for each in probe.node.get_subscriptions_info_by_topic(topic))
        return sum(name in ("robot", "disruptor", "driver") for name in names)

    topics = ("/r2/odom", "/r2/driver_status", "/r2/state", "/clock")
    probe.until(lambda: [robots_that_hear(topic) for topic in topics] == [1, 1, 1, 1])
