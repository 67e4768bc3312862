"""One robot that tracks, with the test playing its sensor and its three neighbours."""

import math

import pytest

from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Tracking
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing

NAN = math.nan


def robot(initial=(8.0,), **member):
    readings = Readings(Tracking(lag=2, timeout=2.5), initial, ())
    member = Member(initial=initial, in_neighbours=("a", "b", "c"), startup_rounds=0, **member)
    return Rounds(neighbourhood_of(Rule(name="mean"), member, readings), Timing(period=1), member)


def play(rounds, number, stages=(4, 4, 4)):
    """The stages that follow round `number`."""
    rounds.poll(number)
    for neighbour in range(3):
        rounds.receive(neighbour, [number, 2, *stages], number)
    return list(rounds.poll(number + 1)[-1].value[1:])


def test_initial_is_the_reading_until_one_comes_and_that_until_it_is_stale():
    rounds = robot()
    assert [play(rounds, number)[0] for number in range(5)] == [8] * 5
    rounds.readings.offer([6.0], 5)
    assert play(rounds, 5) == [6, 6, 5]
    assert play(rounds, 6) == [6, 5, 5]
    assert play(rounds, 7) == pytest.approx([NAN, 5, 4.5], nan_ok=True)
    assert play(rounds, 8) == pytest.approx([NAN, 4, 4.5], nan_ok=True)
    assert (rounds.readings.went_stale, rounds.readings.rounds_without) == (1, 2)


def test_a_sensor_that_only_ever_sends_garbage_ends_the_initial_value():
    rounds = robot()
    rounds.readings.offer([NAN], 0)
    assert [math.isnan(play(rounds, number)[0]) for number in range(4)] == [
        False,
        False,
        True,
        True,
    ]


def test_a_proposal_is_the_next_value_and_then_washes_out():
    rounds = robot()
    rounds.readings.offer([6.0], 0)
    play(rounds, 0)
    rounds.propose([20.0])
    assert play(rounds, 1) == [20, 20, 20]
    rounds.readings.offer([6.0], 2)
    assert [play(rounds, number)[-1] for number in (2, 3)] == [12, 8]
    rounds.readings.offer([6.0], 4)
    assert play(rounds, 4) == [6, 5, 4.5]


@pytest.mark.parametrize("by_reading", [False, True])
def test_a_robot_that_waits_starts_from_a_proposal_or_a_reading(by_reading):
    rounds = robot(wait_for_proposal=True)
    assert rounds.poll(0) == []
    rounds.readings.offer([2.0], 0) if by_reading else rounds.propose([2.0])
    assert play(rounds, 0) == [2, 3, 3]


def test_a_late_neighbours_stages_stay_with_their_own_readings():
    rounds = robot(initial=(0.0,))
    assert play(rounds, 0, (12, 0, 0)) == [0, 6, 0]
    for neighbour in (0, 1):
        rounds.receive(neighbour, [1, 2, 0, 0, 0], 1)
    rounds.receive(2, [0, 2, 12, 0, 0], 1.5)
    # Its 12 was for round 0's readings, where this robot has got to 6. The others are at 0.
    assert list(rounds.poll(3.0)[0].value[1:]) == [0, 0, (6 + 12 / 3) / 2]


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        ([0, 2, 1, 1, NAN, NAN, 1, 1], None),
        ([0, 2, 1, 1, NAN, 1, 1, 1], Fault.BAD_VALUE),
        ([0, 2, 1, 1, math.inf, math.inf, 1, 1], Fault.BAD_VALUE),
        ([0, 1, 1, 1, 1, 1, 1, 1], Fault.WRONG_LAG),
        ([0, 2, 1, 1], Fault.WRONG_LENGTH),
        ([0.5, 2, 1, 1, NAN, NAN, 1, 1], Fault.BAD_ROUND),
    ],
)
def test_only_a_whole_stage_may_be_missing(data, fault):
    rounds = robot(initial=(0.0, 0.0))
    for _ in range(2):
        assert rounds.receive(0, [float(str(each)) for each in data], 0) is fault
