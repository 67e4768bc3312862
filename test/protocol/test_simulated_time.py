import numpy as np
import pytest

from oddic_ros.protocol.simulated_time import SimulatedTime


def elapsed(readings):
    time = SimulatedTime(longest_step=0.5)
    for reading in readings:
        time.read(reading)
    return time.elapsed


def test_one_clock_counts_through_a_leap_and_a_reset():
    assert elapsed([7, 7.25, 7.5, 900, 900.25, 0, 0.25]) == 0.5 + 0.5 + 0.25 + 0.25


def test_a_reset_clock_runs_on_past_its_old_reading():
    assert elapsed([*np.arange(0, 5, 0.01), *np.arange(0, 20, 0.01)]) == pytest.approx(25, abs=0.6)


@pytest.mark.parametrize("ahead", [0, 0.01, 0.3, 0.5, 0.6, 1, 100, -0.3, -100])
@pytest.mark.parametrize("step", [0.001, 0.025, 0.4])
def test_two_clocks_count_once(ahead, step):
    first = [(now, 200 + now) for now in np.arange(0, 10, 0.025)]
    second = [(now, 200 + now + ahead) for now in np.arange(0.0004, 10, step)]
    assert elapsed(reading for _, reading in sorted(first + second)) == pytest.approx(10, abs=0.6)


def test_a_second_clock_that_stands_still_adds_nothing():
    readings = [reading for now in np.arange(0, 10, 0.025) for reading in (now, 500)]
    assert elapsed(readings) == pytest.approx(10, abs=0.6)
