"""One robot among obstacles, which it sees or is told of."""

import math

import numpy as np
import pytest
from rooms import LIES, cross, faults_of
from support.staged import QUICK, Staged, box

from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.status import Halt

TRIP = {"r1": ([0, 0, 0], [2, 0])}
POST = {"circle": [1, 0, 0.1]}
POSTS = [[x, y] for x in (-0.06, 0.06) for y in (-0.06, 0.06)]
CUP = [box(1.2, 0, 0.1, 1.2), box(0.95, 0.6, 0.6, 0.1), box(0.95, -0.6, 0.6, 0.1)]


def test_distances_to_a_polygon_are_below_zero_inside_it_whichever_way_it_winds():
    corners = ((0, 0), (2, 0), (2, 2), (1, 1), (0, 2))
    points = np.array([1 + 0.25j, 3 + 1j, 1 + 2j])
    for each in (corners, corners[::-1]):
        distances = Obstacle(polygon=each).distances(points)
        assert distances == pytest.approx([-0.25, 1, math.sqrt(0.5)])


def test_a_robot_that_neither_sees_nor_knows_of_a_post_drives_into_it():
    run = Staged(TRIP, unknown=[POST], scan=None)
    assert run.arrives()
    assert run.clearance() < 0


@pytest.mark.parametrize("how", ["sees", "is told of"])
@pytest.mark.parametrize("things", [[POST], [box(1, 0, 0.4, 1)], CUP], ids=["post", "box", "cup"])
def test_it_steers_round_what_it(how, things):
    room = {"unknown": things} if how == "sees" else {"obstacles": things, "scan": None}
    run = Staged(TRIP, **room, **QUICK)
    assert run.arrives()
    assert run.clearance() > 0.04
    assert {status.halt for status in run.statuses["r1"][15:]} == {None}


@pytest.mark.parametrize(
    ("lidar", "mount"),
    [
        ({"no_return": "nan", "noise": 0.02, "dropout": 0.2, "delay": 0.5}, [0.05, -0.04, 2]),
        ({"no_return": "inf", "range_min": 0.03, "posts": POSTS}, [-0.03, 0, math.pi]),
        ({"view": math.pi, "beams": 720}, [0.08, 0, 0]),
        ({"range_min": 0.45, "view": 4}, [0, 0, 0]),
    ],
)
def test_it_does_so_with_a_flawed_lidar(lidar, mount):
    run = Staged(TRIP, unknown=[POST], simulated={"lidar": lidar}, scan_pose=mount)
    assert run.arrives()
    assert run.clearance() > 0.02


@pytest.mark.parametrize(
    ("things", "reason"),
    [([box(1, 0, 0.1, 3)], "no way"), ([{"circle": [2, 0, 0.1]}], "slot is taken")],
)
def test_it_stands_and_says_that_it_is_blocked_until_the_way_is_free(things, reason):
    leaving = [{**each, "to": [1, 30], "at": 30, "speed": 100} for each in things]
    trips = {**TRIP, "r2": ([-0.7, 0.7, 0], [-0.7, 0.7])}
    run = Staged(trips, unknown=leaving, arena=[-1, -1, 3, 1], **QUICK).run(29)
    assert run.status().halt is Halt.BLOCKED
    assert run.status().reason.startswith("blocked")
    assert reason in run.status().reason
    assert abs(run.tracks["r1"][-1] - run.tracks["r1"][-100]) < 1e-9
    assert run.clearance() > 0.04
    assert run.arrives()
    assert run.status().halt is None


@pytest.mark.parametrize("sets_off", [4, 6, 8])
def test_it_waits_for_a_person_who_crosses(sets_off):
    person = {"circle": [1.3, -2.5, 0.2], "to": [1.3, 3], "at": sets_off}
    run = Staged(TRIP, unknown=[person])
    assert run.arrives()
    assert run.clearance() > 0


def test_a_stale_scan_stops_it_until_scans_come_again():
    outage = {"robot": "r1", "type": "no_scan", "at": 4, "until": 8}
    run = Staged(TRIP, simulated={"faults": [outage]}).run(7.8)
    assert (run.status().halt, run.status().reason) == (Halt.NO_SCAN, "no fresh scan")
    assert run.tracks["r1"][-1] == run.tracks["r1"][5 * 20 + 1]
    assert run.arrives()


def test_it_turns_to_look_before_it_drives_where_it_could_not_see():
    behind = {"circle": [-0.2, 0, 0.05]}
    trip = {"r1": ([0, 0, 0], [-1, 0])}
    run = Staged(trip, unknown=[behind], simulated={"lidar": {"view": 2.2, "delay": 0.6}})
    assert run.arrives()
    assert run.clearance() > 0.03


def test_a_lidar_that_looks_only_backwards_is_not_driven_by():
    run = Staged(TRIP, simulated={"lidar": {"view": 3}}, scan_pose=[0, 0, math.pi]).run(5)
    assert "does not show the way ahead" in run.status().reason
    assert run.strayed() == 0


@pytest.mark.parametrize(
    ("foot", "lidar"),
    [
        ({"circle": [1.5, 0, 0.05], "to": [0.22, 0], "speed": 0.4}, {"range_min": 0.4}),
        ({"circle": [0.32, 0, 0.05], "to": [0.19, 0], "speed": 9, "at": 3}, {"range_min": 0.2}),
    ],
    ids=["step by step", "at once"],
)
def test_a_thing_that_comes_nearer_than_range_min_has_not_gone_away(foot, lidar):
    stop = {"robot": "r1", "type": "stop", "until": 36}
    run = Staged(TRIP, unknown=[foot], simulated={"lidar": lidar, "faults": [stop]}, **QUICK)
    assert run.arrives(within=120)
    assert run.clearance() > 0.02


def test_a_near_thing_that_is_taken_away_does_not_hold_it():
    foot = {"circle": [0.3, 0, 0.1], "to": [0.3, 40], "speed": 100, "at": 1.5}
    assert Staged(TRIP, unknown=[foot], **QUICK).arrives(within=25)


def test_it_drives_no_faster_than_it_can_stop_within_the_lidars_range():
    slow = {"lidar": {"range_max": 0.4}, "command_delay": 0.5, "acceleration": 1}
    trip = {"r1": ([0, 0, 0], [4, 0])}
    run = Staged(trip, unknown=[box(2, 0, 0.2, 0.6)], simulated=slow, max_speed=1).run(25)
    assert 0 < run.clearance() < 0.3


@pytest.mark.lab
@pytest.mark.parametrize("lie", [None, *LIES])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_convoy_crosses_a_seeded_room(seed, lie):
    run = cross(seed, lie)
    assert not faults_of(run, lie)
    assert run.has_arrived
