import pytest

from oddic_ros.nodes.common.timer_queue import Timetable


@pytest.fixture
def clock():
    return [0.0]


@pytest.fixture
def timetable(clock):
    return Timetable(lambda: clock[0])


def test_a_tick_calls_what_is_due_in_order_and_once(clock, timetable):
    called = []
    for moment in (3.0, 1.0, 2.0):
        timetable.call_at(moment, called.append)
    clock[0] = 2.5
    timetable.tick(), timetable.tick()
    assert called == [1.0, 2.0]


def test_an_action_that_is_always_due_cannot_hold_up_the_messages(timetable):
    called = []

    def again(moment):
        called.append(moment)
        timetable.call_at(moment, again)

    timetable.call_at(0.0, again)
    timetable.tick()
    assert called == [0.0]


def test_a_repeat_keeps_its_beat_and_does_not_make_up_for_a_stall(clock, timetable):
    called = []
    timetable.repeat(1.0, lambda: called.append(clock[0]))
    for clock[0] in (0.5, 1.25, 2.0, 7.5, 7.75, 8.0):
        timetable.tick()
    assert called == [1.25, 2.0, 7.5, 8.0]
