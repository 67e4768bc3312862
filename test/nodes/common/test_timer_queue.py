import pytest

from oddic_ros.nodes.common.timer_queue import TimerQueue


@pytest.fixture
def clock():
    return [0.0]


@pytest.fixture
def timer_queue(clock):
    return TimerQueue(lambda: clock[0])


def test_a_tick_calls_what_is_due_in_order_and_once(clock, timer_queue):
    called = []
    for moment in (3.0, 1.0, 2.0):
        timer_queue.call_at(moment, called.append)
    clock[0] = 2.5
    timer_queue.tick(), timer_queue.tick()
    assert called == [1.0, 2.0]


def test_an_action_that_is_always_due_cannot_hold_up_the_messages(timer_queue):
    called = []

    def again(moment):
        called.append(moment)
        timer_queue.call_at(moment, again)

    timer_queue.call_at(0.0, again)
    timer_queue.tick()
    assert called == [0.0]


def test_a_repeat_keeps_its_beat_and_does_not_make_up_for_a_stall(clock, timer_queue):
    called = []
    timer_queue.repeat(1.0, lambda: called.append(clock[0]))
    for clock[0] in (0.5, 1.25, 2.0, 7.5, 7.75, 8.0):
        timer_queue.tick()
    assert called == [1.25, 2.0, 7.5, 8.0]
