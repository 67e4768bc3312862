import numpy as np
import pytest

from oddic_ros.consensus import metric


def test_total_difference_equals_the_sum_over_ordered_pairs():
    states = np.random.RandomState(1).normal(size=(50, 9, 3))
    pairs = np.abs(states[:, :, np.newaxis] - states[:, np.newaxis]).sum(axis=(1, 2, 3))
    np.testing.assert_allclose(metric.total_difference(states), pairs)


def test_a_missing_robot_is_left_out():
    assert metric.total_difference(np.array([[1.0], [np.nan], [4.0]])) == 6


def test_no_digits_are_lost_far_from_zero():
    assert metric.total_difference(np.array([[2.0**40], [2.0**40 + 2**-10]])) == 2**-9


def test_the_metric_has_a_floor_and_is_one_for_a_fleet_that_starts_agreed():
    assert metric.convergence_metric(np.array([0.0]), 10.0) == pytest.approx(1e-8)
    assert metric.convergence_metric(np.array([0.0]), 0.0) == 1
