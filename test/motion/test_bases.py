"""Bases that are late, limited or shared with another controller, by where they really go."""

import math

import pytest
from rehearsals import Driven

from oddic_ros.api import load_scenario
from oddic_ros.motion.status import Halt

CROSSING = {
    "robots": 3,
    "disruptors": 0,
    "algorithm": "mean",
    "rounds": 1200,
    "rest_after": 15,
    "motion__poses": {"r1": [2.5, 0, 3], "r2": [-1.5, 2, 0], "r3": [-1.5, -2, 1]},
}
SOURCES = pytest.mark.parametrize("source", [None, "tracker", "amcl"])


def on(flaws, *faults, **more):
    flaws = {key: value for key, value in flaws.items() if value}
    simulated = {**flaws, "faults": [{"robot": "r1", **fault} for fault in faults]}
    return Driven(**{**CROSSING, **more}, motion__simulated=simulated)


def assert_parked(run, metres=0.05):
    assert run.is_at_rest
    assert run.error < metres
    assert run.closest >= 0.22
    assert {halts[-1][1] for halts in run.halts.values()} == {None}


@pytest.mark.parametrize(
    ("motion", "track", "fastest"),
    [
        ({}, 0.16, 0.2),
        ({"base": "waffle"}, 0.287, 0.25),
        ({"base": "turtlebot4", "max_wheel_speed": 0.1}, 0.235, 0.1),
        ({"max_speed": 0.4, "max_wheel_speed": 0.3, "track_width": 0.5}, 0.5, 0.3),
    ],
)
def test_no_command_asks_more_of_a_wheel_than_it_may(motion, track, fastest):
    run = on({}, **{f"motion__{key}": value for key, value in motion.items()})
    wheels = [abs(forward) + abs(turn) * track / 2 for forward, turn in run.commands]
    assert max(wheels) == pytest.approx(fastest)
    assert_parked(run)


def test_a_base_that_is_faster_than_a_burger_has_no_wheel_limit_unless_given_one():
    assert on({}, motion__max_speed=0.3).top_speed == pytest.approx(0.3, abs=1e-3)


def test_a_key_that_is_written_wins_over_the_base():
    overrides = {"motion.base": "turtlebot4", "motion.max_speed": 0.1}
    driving = load_scenario("formation", overrides).motion.driving
    assert (driving.max_speed, driving.separation) == (0.1, 0.4)


def test_the_wheel_limit_and_the_latency_leave_a_convoys_route_alone():
    slow = {"motion.max_wheel_speed": 0.15, "motion.latency": 1.5}
    leaders = load_scenario("convoy", slow).leaders
    assert (leaders.wait, leaders.turn_rate) == (6, 0.078)


@pytest.mark.parametrize(
    ("flaws", "latency"),
    [
        ({"wheel_limit": 0.21}, None),
        ({"delay": 0.6}, None),
        ({"command_delay": 0.6}, None),
        ({"delay": 1.5}, 1.5),
        ({"command_delay": 1.0, "delay": 0.5}, 1.5),
        ({"acceleration": 0.1}, None),
        ({"dead_band": [0.05, 0.35]}, None),
        ({"dead_band": [0.05, 0.35], "acceleration": 0.1, "command_delay": 0.6}, None),
    ],
    ids=str,
)
@pytest.mark.lab
def test_it_parks_and_is_never_halted(flaws, latency):
    run = on(flaws, motion__latency=latency)
    assert_parked(run)
    assert run.halts_after(4) == {None}


@SOURCES
@pytest.mark.parametrize("seconds", [3, 40])
@pytest.mark.lab
def test_a_held_base_says_so_and_goes_on_when_it_is_let_go(source, seconds):
    run = on({"source": source}, {"type": "held", "at": 5, "until": 5 + seconds}, rest_after=50)
    halt, reason = run.status_at("r1", 4.8 + seconds)
    assert halt is Halt.HELD
    assert "held" in reason
    assert run.halts_after(4) == {None, Halt.HELD}
    assert_parked(run)


@SOURCES
@pytest.mark.parametrize("stick", [[-0.2, 0], [0.2, 0.6], [0, -2]], ids=str)
@pytest.mark.lab
def test_it_goes_on_from_where_a_joystick_leaves_it(source, stick):
    run = on({"source": source}, {"type": "joystick", "at": 4, "until": 10, "by": stick})
    assert Halt.WRONG_POSE not in run.halts_after(4)
    assert_parked(run)


def test_a_base_that_is_let_go_but_slowed_down_goes_on_too():
    assert_parked(on({"slip": 0.7}, {"type": "held", "at": 5, "until": 9}))


@pytest.mark.parametrize(("source", "halt"), [(None, Halt.HELD), ("tracker", Halt.WRONG_POSE)])
def test_only_the_wheels_can_show_that_a_pose_is_frozen_rather_than_held(source, halt):
    run = on({"source": source}, {"type": "frozen", "at": 5}, rounds=600)
    assert run.halts["r1"][-1][1] is halt
    assert run.travelled(0, 5) < 0.5


@pytest.mark.parametrize("ghost", [[0.1, 0.5], [0.2, -1], [0.05, 0.1], [0, 1]], ids=str)
@pytest.mark.lab
def test_a_robot_that_follows_a_trackers_ghost_stands_and_says_so(ghost):
    run = on({}, {"type": "ghost", "at": 5, "by": ghost}, motion__odometry="shared", rest_after=120)
    assert None not in {halt for time, halt, _ in run.halts["r1"] if time > 60}
    assert run.travelled(0, 60) == 0


def test_a_robot_that_cannot_get_by_stands_and_says_so():
    run = on(
        {"faults": []},
        {"type": "held"},
        robots=2,
        rest_after=90,
        motion__arena=[-3, -0.3, 3, 0.3],
        motion__poses={"r1": [0, 0, 1.57], "r2": [-2, 0, 0]},
        motion__offsets={"r1": [-1.5, 0], "r2": [1.5, 0]},
    )
    halt, reason = run.status_at("r2", 80)
    assert halt in (Halt.STALLED, Halt.BLIND)
    assert "--release" in reason
    assert run.travelled(1, 80) == 0


@pytest.mark.parametrize("bearing", range(0, 360, 60))
@pytest.mark.lab
def test_amcl_may_scatter_by_4_cm_and_correct_by_20(bearing):
    wrong = [0.2 * math.cos(math.radians(bearing)), 0.2 * math.sin(math.radians(bearing))]
    run = on({"source": "amcl", "noise": 0.04}, {"type": "offset", "until": 7, "by": wrong})
    assert run.halts_after(4) == {None}
    assert_parked(run, 0.15)


@pytest.mark.parametrize(
    ("flaws", "question", "odometry"),
    [
        ({"odometry_start": [0, 0, 2.0]}, "set odometry: first_pose", "first_pose"),
        ({"odometry_start": [0.45, 0, 0]}, "or odometry: start if it has left", "first_pose"),
        ({"own_maps": True}, "set odometry: shared if they do, or else odometry: start", "start"),
    ],
    ids=str,
)
def test_where_a_pose_has_two_readings_it_asks_and_a_key_settles_it(flaws, question, odometry):
    asking = on(flaws, rounds=100)
    assert question in asking.halts["r1"][-1][2]
    assert asking.travelled(0, 0) == 0
    assert_parked(on(flaws, motion__odometry=odometry))


def test_measured_robots_that_each_begin_a_map_of_their_own_ask_too():
    run = on({"own_maps": True}, motion__poses="measured", rounds=100)
    assert "if each has a map of its own" in run.halts["r1"][-1][2]
    assert not run.steps.any()
