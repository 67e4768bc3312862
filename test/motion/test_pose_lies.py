"""A peer's word can make a robot more careful, within a bound. It cannot overrule its scan."""

import math

import numpy as np
import pytest
from support.staged import QUICK, Staged, box

from oddic_ros.motion.status import DriverStatus, Halt
from oddic_ros.motion.yield_limit import YieldLimit

PARKED = {"r1": ([0, 0, 0], [0, 0]), "r2": ([0, 2, 0], [0, 2])}
UNDER_WAY = {"r1": ([0, 0, 0], [2, 0]), "r2": ([1, 0.9, 0], [1, 0.9])}
LATE = {"delay": 0.3, "command_delay": 0.3, "acceleration": 0.1, "noise": 0.005}


@pytest.mark.parametrize("flaws", [{}, LATE, {"dead_band": [0.05, 0.35]}], ids=str)
def test_without_a_scan_a_parked_robot_gives_way_by_at_most_half_a_metre(flaws):
    run = Staged(PARKED, disruptors={"r2": "herd"}, scan=None, simulated=flaws).run(50)
    assert 0.3 < run.strayed() <= 0.5
    assert run.status().halt is Halt.BLOCKED
    assert "pressed by r2" in run.status().reason
    assert abs(run.tracks["r1"][-1] - run.tracks["r1"][-100]) < 1e-9


def test_it_goes_back_to_its_slot_once_the_pressing_ends():
    run = Staged(PARKED, disruptors={"r2": {"type": "herd", "stop": 100}}, scan=None).run(9.8)
    assert run.error() > 0.3
    assert run.arrives()
    assert run.status().halt is None


@pytest.mark.parametrize("lidar", [{}, {"view": 4.2}], ids=["all round", "ahead"])
def test_with_a_scan_the_herder_is_named_and_ignored(lidar):
    run = Staged(PARKED, disruptors={"r2": "herd"}, simulated={"lidar": lidar}).run(25)
    assert run.status().disbelieved == ("r2",)
    assert "disbelieves r2" in run.pilots["r1"].warnings(run.now)[0]
    assert run.error() < 0.05
    assert run.strayed() < (0.5 if lidar else 0.01)


@pytest.mark.parametrize("lie", [{"type": "block"}, {"type": "block", "everywhere": True}])
def test_a_blocker_holds_a_robot_only_if_that_has_no_scan(lie):
    blind = Staged(UNDER_WAY, disruptors={"r2": lie}, scan=None, **QUICK).run(40)
    assert blind.error() > 1
    assert "r2" in blind.status().reason
    seeing = Staged(UNDER_WAY, disruptors={"r2": lie}, **QUICK)
    assert seeing.arrives(within=16)
    assert seeing.named() == {"r2"}


@pytest.mark.parametrize("lidar", [{}, {"view": 4.2}], ids=["all round", "ahead"])
def test_a_claim_that_turns_with_a_late_robot_does_not_keep_it_turning(lidar):
    # So short a range cannot refute the claim.
    flaws = {"delay": 1.5, "lidar": {**lidar, "range_max": 0.5}}
    run = Staged(UNDER_WAY, disruptors={"r2": "block"}, simulated=flaws, latency=1.5).run(1)
    run.run(150, until=lambda: run.status().halt is Halt.STALLED).run(4)
    yaw = run.status().pose.yaw
    assert run.run(10).status().pose.yaw == yaw
    assert "blocked by r2" in run.status().reason


def test_without_a_scan_a_claim_to_be_everywhere_reaches_only_so_far():
    trips = {**UNDER_WAY, "r2": ([1, 2, 0], [1, 2])}
    lie = {"type": "block", "everywhere": True}
    assert Staged(trips, disruptors={"r2": lie}, scan=None).arrives()


@pytest.mark.parametrize(("scan", "touches"), [(None, True), ("scan", False)])
def test_a_body_that_hides_in_the_way_is_driven_into_only_without_a_scan(scan, touches):
    trips = {**UNDER_WAY, "r2": ([1, 0, 0], [1, 0])}
    stays = {"faults": [{"robot": "r2", "type": "held"}]}
    run = Staged(trips, disruptors={"r2": "hide"}, scan=scan, simulated=stays)
    assert run.arrives()
    assert (run.closest() < 0.22) == touches
    assert run.named() == (set() if touches else {"r2"})


def test_a_peer_that_stops_lying_is_believed_again_in_time():
    trips = {**PARKED, "r2": ([0, 1, 0], [0, 1])}
    run = Staged(trips, disruptors={"r2": {"type": "herd", "stop": 40}}).run(10)
    assert run.status().disbelieved == ("r2",)
    assert run.run(6).status().disbelieved == ()


def test_a_peer_that_is_nowhere_does_not_hold_a_robot_that_sees():
    for scan in (None, "scan"):
        run = Staged(UNDER_WAY, scan=scan)
        peer = run.pilots["r1"].peers[0]
        peer.hear = lambda _, now, hear=peer.hear: hear(DriverStatus(), now)
        assert run.arrives(within=20) == bool(scan)


@pytest.mark.parametrize(
    "room",
    [
        {"unknown": [box(0, 0.6, 1, 0.1)]},
        {"simulated": {"lidar": {"range_max": 1.0}}},
        {"simulated": {"lidar": {"view": math.pi / 2 + 0.7}}},
        {"simulated": {"lidar": {"dropout": 0.5}}},
        {"simulated": {"lidar": {"range_min": 0.01, "posts": [[0, 0.04]]}}},
        {"simulated": {"lidar": {"posts": [[0, 0.04]]}}},
        {"below_scan": ["r2"]},
    ],
    ids=["hidden", "far", "out of view", "dark", "behind a post", "a post too near", "low"],
)
def test_an_honest_peer_that_cannot_be_seen_is_not_named(room):
    assert not Staged({**PARKED, "r2": ([0, 1.2, 0], [0, 1.2])}, **room).run(6).named()


def test_a_low_peer_is_still_avoided_by_its_word():
    trips = {"r1": ([0, 0, 0], [2, 0]), "r2": ([2, 0, math.pi], [0, 0])}
    run = Staged(trips, below_scan=True)
    assert run.arrives()
    assert run.closest() >= 0.22


def test_a_peer_that_knows_its_pose_to_be_wrong_is_not_named():
    fault = {"robot": "r2", "type": "offset", "by": [1, 0], "at": 3}
    run = Staged({**PARKED, "r2": ([0, 1, 0], [0, 1])}, simulated={"faults": [fault]}).run(10)
    assert run.status("r2").halt is Halt.WRONG_POSE
    assert not run.named()
    assert not run.named("r2")


def test_a_robot_just_ahead_of_a_moving_slot_has_given_up_nothing():
    limit = YieldLimit()
    for step in range(200):
        limit.follow(0.01 * step + 0.02, 0.01 * step)
    assert not limit.holds_back(1)
    assert limit.room(1) > 0.35


def test_a_way_round_a_claim_costs_no_more_ground_than_giving_way():
    run = Staged(UNDER_WAY, disruptors={"r2": "block"}, scan=None, **QUICK).run(90)
    errors = np.abs(np.array(run.tracks["r1"]) - 2)
    assert (errors - np.minimum.accumulate(errors)).max() <= 0.5
    assert "blocked by r2" in run.status().reason


@pytest.mark.parametrize("post", [[-0.2, -0.6, 0.1], [-0.5, 0.1, 0.1], [-0.8, -0.5, 0.1]], ids=str)
def test_an_obstacle_that_is_not_in_the_way_lets_a_herder_push_no_further(post):
    trips = {**UNDER_WAY, "r1": ([0, 0, 3.1], [2, 0])}
    room = {"scan": None, "obstacles": [{"circle": post}], **QUICK}
    run = Staged(trips, disruptors={"r2": "herd"}, **room).run(30)
    assert np.abs(np.array(run.tracks["r1"]) - 2).max() <= 2.5
    assert any("pressed by r2" in status.reason for status in run.statuses["r1"])
