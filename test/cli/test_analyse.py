from pathlib import Path

import numpy as np
import pytest
from support import files
from support.bags import (
    ARRAY,
    MAP_POSE,
    ODOMETRY,
    POSE,
    array_bytes,
    messages_of,
    odometry_bytes,
    pose_bytes,
    write_bag,
)
from support.files import REFERENCE
from support.processes import ODDIC

from oddic_ros.api import load_scenario, simulate


@pytest.mark.dds
@pytest.mark.lab
def test_a_recorded_run_is_analysed_to_the_monitors_own_files(start, oddic):
    start(*ODDIC, "run", "paper_seven", "--record", "--strict", "--out", "live").finish()
    for out, options in {"carried": [], "told": ["--scenario", "paper_seven"]}.items():
        assert oddic("analyse", "live/bag", "--strict", "--out", out, *options).status == 0
        for name in ("states.csv", "convergence.csv"):
            assert Path(out, name).read_bytes() == Path("live", name).read_bytes()
        assert files.summary(out).items() >= files.summary("live").items()
        assert files.summary(out)["suspects"] == ["r4", "r7"]

    second_reader = pytest.importorskip("mcap_ros2.reader")
    messages = second_reader.read_ros2_messages(next(Path("live/bag").glob("*.mcap")))
    decoded = {
        (int(each.ros_msg.data[0]), each.channel.topic.split("/")[1]): each.ros_msg.data[1:]
        for each in messages
        if each.channel.topic.endswith("/state")
    }
    assert decoded == files.states("live/states.csv")


def test_a_split_fleet_is_not_a_set_of_liars(oddic):
    write_bag("bag", messages_of(load_scenario(REFERENCE / "fifteen_oddic.yaml")))
    result = oddic("analyse", "bag", "--out", "out")
    assert (files.summary("out")["outcome"], files.summary("out")["suspects"]) == (
        "split",
        ["r4", "r7"],
    )
    assert "are left out of the metric" in result.out


def test_what_if_replays_the_recorded_values_under_other_rules(oddic):
    write_bag("bag", messages_of(load_scenario(REFERENCE / "seven_mean.yaml")))
    # The scenario of a field test knows neither the liars nor the initial values.
    scenario = files.write_scenario(robots=7, topology="paper_seven", algorithm="mean", rounds=None)
    rules = ["--what-if", "ODDI-C", "--what-if", "msr", "--max-faults", 2]
    result = oddic("analyse", "bag", "--scenario", scenario, "--out", "out", *rules)
    assert "Under ODDI-C: Agreed" in result.out
    for rule in ("oddic", "msr"):
        expected = files.states(REFERENCE / f"seven_{rule}.csv")
        files.assert_same_states(files.states(f"out/what_if/{rule}/states.csv"), expected)
    assert files.summary("out")["what_if"]["oddic"]["outcome"] == "agreed"
    assert Path("out/what_if.png").exists()


def test_a_bag_that_begins_late_and_raggedly(oddic):
    scenario = load_scenario(files.scenario_data(rounds=60))
    write_bag("bag", messages_of(scenario)[5 * 2 + 4 :])
    oddic("analyse", "bag", "--out", "out")
    assert files.rows("out/states.csv")[0]["round"] == "2"
    first = files.rows("out/convergence.csv")[0]
    assert (first["round"], first["convergence_metric"]) == ("3", "1.0")
    assert files.summary("out")["stayed_in_range"]


def test_odometry_becomes_paths_in_the_shared_frame(oddic):
    moves = [("/bo/odom", ODOMETRY, odometry_bytes(time, (time / 10, 0, 0))) for time in range(4)]
    write_bag("bag", messages_of(load_scenario("rendezvous", {"rounds": 3})) + moves)
    oddic("analyse", "bag", "--scenario", "rendezvous", "--out", "out")
    last = files.rows("out/poses.csv")[-1]
    assert (last["time"], last["robot"]) == ("3.0", "bo")
    assert (float(last["x"]), float(last["y"])) == pytest.approx((1.0, -1.5), abs=1e-3)


def test_a_bag_in_a_doubtful_frame_keeps_its_paths_and_says_so(oddic):
    moves = [("/bo/odom", ODOMETRY, odometry_bytes(1, (2, 2, 0), "lab/map"))]
    write_bag("bag", messages_of(load_scenario("rendezvous", {"rounds": 3})) + moves)
    result = oddic("analyse", "bag", "--scenario", "rendezvous", "--out", "out")
    assert [(row["x"], row["y"]) for row in files.rows("out/poses.csv")] == [("2.0", "2.0")]
    assert "bo's frame was taken by its name" in result.out


@pytest.mark.lab
def test_a_trackers_poses_are_found_with_or_without_a_scenario(oddic):
    poses = [("/vrpn/bo/pose", POSE, pose_bytes(POSE, time, (time, 2, 0))) for time in (1, 2)]
    write_bag("bag", messages_of(load_scenario("rendezvous", {"rounds": 3})) + poses)
    motion = {"poses": "measured", "topics": {"bo": {"odom": "/vrpn/bo/pose"}}}
    scenario = files.write_scenario(
        robots=["ada", "bo", "cy", "di", "eve"], initial=None, motion=motion
    )
    for out, options in {"blind": [], "told": ["--scenario", scenario]}.items():
        oddic("analyse", "bag", "--out", out, *options)
        rows = files.rows(f"{out}/poses.csv")
        assert [(row["robot"], float(row["x"])) for row in rows] == [("bo", 1), ("bo", 2)]
        assert files.summary(out)["never_located"] == ["ada", "cy", "di", "eve"]


def test_a_slow_map_pose_corrects_the_odometry_in_a_bag(oddic):
    def wheels(time):
        return "/r1/odom", ODOMETRY, odometry_bytes(time, (time / 10, 0, 0))

    def fix(time, x):
        return "/r1/amcl_pose", MAP_POSE, pose_bytes(MAP_POSE, time, (x, 3, 0))

    motion = {"poses": "measured", "topics": {"r1": {"odom": "amcl_pose"}}}
    scenario = files.write_scenario(initial=None, motion=motion, rounds=3)
    moves = [wheels(1), fix(1, 5), wheels(2), wheels(3), fix(2, 5.05), wheels(4)]
    write_bag("bag", messages_of(load_scenario(scenario)) + moves)
    oddic("analyse", "bag", "--scenario", scenario, "--out", "out")
    last = files.rows("out/poses.csv")[-1]
    assert (float(last["x"]), float(last["y"])) == pytest.approx((5.25, 3), abs=0.025)


def test_names_stay_text_in_the_table(oddic):
    names = ["=HYPERLINK(1)", 'a,"b"', "$x^{$"]
    write_bag("bag", [(f"/{name}/state", ARRAY, array_bytes([0, 1])) for name in names])
    assert oddic("analyse", "bag", "--out", "out").status == 0
    found = {row["robot"] for row in files.rows("out/states.csv")}
    assert found == {"'=HYPERLINK(1)", *names[1:]}


def test_a_bag_without_states_gets_a_list_of_its_topics(oddic):
    write_bag("bag", [("/chatter", "std_msgs/msg/String", b"")])
    result = oddic("analyse", "bag", "--out", "out")
    assert result.status == 2
    assert "/chatter (std_msgs/msg/String), but none is a consensus state" in result.err
    assert not Path("out").exists()


def test_analysing_into_the_runs_own_folder_keeps_the_bag(oddic):
    scenario = load_scenario("paper_seven")
    write_bag("run/bag", messages_of(scenario))
    for _ in range(2):
        assert oddic("analyse", "run/bag", "--out", "run", "--overwrite").status == 0
    assert (
        np.ravel(list(files.states("run/states.csv").values())).tolist()
        == simulate(scenario).ravel().tolist()
    )


def test_a_bag_of_headings_is_explained_once_it_is_known_that_they_wrap(oddic):
    write_bag("bag", messages_of(load_scenario("headings")))
    assert "pass --angles 0" in oddic("analyse", "bag", "--out", "blind").out
    for out, options in {"told": ["--angles", "0"], "audited": ["--scenario", "headings"]}.items():
        assert "--angles" not in oddic("analyse", "bag", "--out", out, *options).out
    # Without the graph, r7 may be honest and hear nobody.
    told, summary = files.summary("told"), files.summary("audited")
    assert (told["suspects"], sorted(len(each["robots"]) for each in told["groups"])) == (
        [],
        [1, 6],
    )
    assert (summary["suspects"], summary["passed"]) == (["r7"], True)
    assert summary["audit"]["r2"]["followed"] == 40
    assert "no coordinate 2" in oddic("analyse", "bag", "--angles", "0,2").err
