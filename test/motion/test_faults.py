"""Wrong poses and flawed bases, by where the bodies really go."""

import math

import pytest
from rehearsals import FLAWS, Driven, faulty, healthy

from oddic_ros.motion.status import Halt

FAR_APART = {"robots": 4, "disruptors": 0, "motion__poses": {"type": "circle", "radius": 3}}


def with_faults(*faults, **more):
    simulated = {**FLAWS, "faults": [{"robot": "r1", **fault} for fault in faults]}
    return Driven(**{**FAR_APART, **more}, motion__simulated=simulated)


@pytest.mark.lab
def test_no_fault_takes_a_robot_half_a_metre():
    assert max(map(faulty, range(35))) <= 0.5


@pytest.mark.lab
def test_a_flawed_but_healthy_fleet_arrives_and_comes_to_rest():
    assert min(healthy(seed)[0] for seed in range(10)) >= 0.22


@pytest.mark.lab
def test_a_late_base_goes_round_parked_robots_that_it_cannot_get_between():
    _, error, *_ = healthy(710)
    assert error < 0.05


@pytest.mark.parametrize(
    "fault",
    [
        {"type": "frozen"},
        {"type": "origin"},
        {"type": "silent"},
        {"type": "twin"},
        {"type": "offset", "by": [1, 0]},
        {"type": "heading", "by": math.pi},
        {"type": "heading", "by": math.pi / 2, "at": 0},
    ],
    ids=lambda fault: fault["type"],
)
@pytest.mark.lab
def test_it_goes_on_once_the_pose_makes_sense_again(fault):
    run = with_faults({"at": 5, "until": 14, **fault}, motion__odometry="shared", rounds=400)
    assert run.travelled(0, 10, 14) == 0
    assert run.error < 0.05


def test_a_tracker_that_comes_back_somewhere_else_is_not_believed():
    lost, moved = {"type": "frozen", "at": 5, "until": 9}, {"type": "offset", "by": [0, 2], "at": 8}
    assert with_faults(lost, moved).travelled(0, 5) < 0.5


@pytest.mark.parametrize(
    ("flaws", "speed"),
    [
        ({"slip": 0.7}, 0.22),
        ({"delay": 0.4}, 0.22),
        ({"acceleration": 0.25}, 0.22),
        ({**FLAWS, "noise": 0.01}, 0.22),
        (FLAWS, 0.05),
        (FLAWS, 0.5),
        ({"acceleration": 1, "delay": 0.1}, 1.0),
    ],
)
@pytest.mark.lab
def test_other_bases_are_not_stopped_either(flaws, speed):
    run = Driven(**FAR_APART, rounds=700, motion__max_speed=speed, motion__simulated=flaws)
    assert run.halts_after(2.5) == {None}
    assert run.error < 0.05


def test_noise_does_not_stir_a_parked_fleet():
    run = Driven(**FAR_APART, rounds=600, motion__simulated=FLAWS)
    assert max(run.travelled(robot, 30) for robot in range(4)) < 0.03


def test_a_stop_at_one_robot_reaches_all_within_a_second():
    run = with_faults({"type": "stop", "at": 6, "until": 9})
    assert [run.travelled(robot, 7, 9) for robot in range(4)] == [0] * 4
    assert run.error < 0.05
    alone = with_faults({"type": "stop", "at": 6}, motion__relay_stops=False)
    assert [halts[-1][1] for halts in alone.halts.values()] == [Halt.EMERGENCY, None, None, None]


@pytest.mark.parametrize("fault", ["silent", "origin", "frozen"])
def test_the_others_keep_clear_of_a_robot_that_is_lost_in_their_way(fault):
    run = with_faults(
        {"type": fault, "at": 5},
        robots=2,
        algorithm="mean",
        rounds=500,
        motion__odometry="shared",
        motion__poses={"r1": [1, 1, math.pi], "r2": [-3, 1, 0]},
        motion__offsets={"r1": [-2, 0], "r2": [6, 0]},
    )
    assert run.closest > 0.4
    assert run.points[-1, 1].real > 2.9, "r2 has gone round"
