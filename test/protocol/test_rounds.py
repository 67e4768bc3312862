import math
import tracemalloc

import pytest

from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing


def robot(**member):
    member = Member(initial=(8.0,), in_neighbours=("a", "b", "c"), startup_rounds=0, **member)
    rounds = Rounds(neighbourhood_of(Rule(), member), Timing(period=0.1, deadline=1.0), member)
    rounds.poll(0.0)
    return rounds


def hear(rounds, senders, number, now, value=4.0):
    for sender in senders:
        assert rounds.receive(sender, [number, value], now) is None
    return rounds.poll(now)


def test_a_round_waits_for_its_period_and_then_for_every_neighbour():
    rounds = robot()
    assert hear(rounds, [0, 1], 0, 0.01) == []
    assert rounds.poll(0.5) == []
    assert hear(rounds, [2], 0, 0.6) == [State(1, (6.0,))]
    assert hear(rounds, [0, 1, 2], 1, 0.61) == []
    assert rounds.wake_at == pytest.approx(0.7)


def test_a_silent_neighbour_is_waited_for_once():
    rounds = robot()
    hear(rounds, [0, 1], 0, 0.01)
    assert rounds.poll(1.0) == []
    assert rounds.wake_at == pytest.approx(1.1)
    assert [state.round for state in rounds.poll(1.1)] == [1]
    hear(rounds, [0, 1], 1, 1.11)
    assert rounds.wake_at == pytest.approx(1.2)
    assert rounds.neighbours[2].tally.missed == 1


def test_it_takes_more_than_a_minority_to_move_the_round():
    rounds = robot()
    assert hear(rounds, [0], 10**9, 0.01) == []
    assert [state.round for state in hear(rounds, [1, 2], 500, 0.02)] == [500]


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        ([], Fault.WRONG_LENGTH),
        ([0, 1, 2], Fault.WRONG_LENGTH),
        ([0.5, 1], Fault.BAD_ROUND),
        ([-1, 1], Fault.BAD_ROUND),
        ([math.nan, 1], Fault.BAD_ROUND),
        ([math.inf, 1], Fault.BAD_ROUND),
        ([1e300, 1], Fault.BAD_ROUND),
        ([1, math.nan], Fault.BAD_VALUE),
        ([1, -math.inf], Fault.BAD_VALUE),
        ([1, 1.7e308], Fault.BAD_VALUE),
        ([0, 5], Fault.CONFLICT),
    ],
)
def test_garbage_is_dropped_and_counted(data, fault):
    rounds = robot()
    hear(rounds, [0, 1, 2], 0, 0.01)
    assert rounds.receive(0, data, 0.02) is fault
    assert rounds.neighbours[0].tally.faults == {fault: 1}
    assert rounds.poll(0.1) == [State(1, (6.0,))]


def test_a_flood_is_counted_and_takes_bounded_memory():
    rounds = robot()
    tracemalloc.start()
    for number in range(50_000):
        rounds.receive(0, [float(number), 1.0], number * 1e-5)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert rounds.neighbours[0].tally.faults[Fault.FLOOD] > 40_000
    assert held < 500_000


def test_a_proposal_replaces_the_next_value():
    rounds = robot()
    rounds.propose([-3])
    assert hear(rounds, [0, 1, 2], 0, 0.1) == [State(1, (-3.0,))]
    with pytest.raises(BadInputError):
        rounds.propose([math.nan])


def test_a_robot_can_wait_for_its_first_proposal():
    rounds = robot(wait_for_proposal=True)
    assert rounds.poll(99) == []
    rounds.propose([2])
    assert rounds.poll(100) == [State(0, (2.0,))]


def test_settled_needs_a_majority_beside_the_robot():
    rounds = robot()
    hear(rounds, [2], 0, 0.05, value=99)
    hear(rounds, [0, 1], 0, 0.1, value=8)
    assert rounds.is_settled(0.1)
    assert not rounds.is_settled(5.0), "they have fallen silent"


def rounds_beside(sent_at, count):
    """Two neighbours are prompt. The third sends round n at `sent_at(n)`."""
    rounds, sent, now = robot(), 0, 0.0
    while rounds.state.round < count:
        now += 0.001
        if sent_at(sent) <= now:
            rounds.receive(2, [sent, 4.0], now)
            sent += 1
        number = rounds.state.round
        hear(rounds, [n for n in (0, 1) if not rounds.neighbours[n].has(number)], number, now)
    return rounds.neighbours[2].tally, now


def test_a_neighbour_with_a_slower_clock_is_waited_for_for_ever():
    tally, _ = rounds_beside(lambda number: 0.1 + 0.105 * number, 500)
    assert tally.missed == 0


def test_a_neighbour_that_is_far_slower_costs_about_a_tenth_of_the_time():
    tally, seconds = rounds_beside(lambda number: 0.15 * number, 500)
    assert tally.missed > 400
    assert seconds < 500 * 0.1 * 1.1 + 1.0
