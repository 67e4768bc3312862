"""The paper's convergence metric, Eq. 12 to 15.

States are (..., robots, coordinates). A robot whose state is NaN is left out. Two angles
differ by the shorter way round.
"""

import math

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import circle
from oddic_ros.consensus.circle import Angles

FLOOR = 1e-7


def total_difference(states: Floats, angles: Angles = ()) -> Floats:
    """The sum of `abs(a - b)` over ordered pairs of robots and over coordinates."""
    ordered = np.sort(circle.gathered(states, angles), axis=-2)
    present = (~np.isnan(ordered)).sum(axis=-2, keepdims=True)
    below = np.arange(1, states.shape[-2])[:, np.newaxis]
    # Each gap lies between every robot below it and every robot above. Summing gaps, rather
    # than weighted values, loses no digits when the fleet is close together and far from zero.
    gaps = np.nan_to_num(np.diff(ordered, axis=-2))
    summed: Floats = 2 * (gaps * below * (present - below)).sum(axis=(-2, -1))
    for coordinate in angles:
        summed = summed - _saved_by_going_round(ordered[..., coordinate])
    return summed


def _saved_by_going_round(ordered: Floats) -> Floats:
    """A pair that is `pi + excess` apart along the arc is `pi - excess` apart the other way."""
    rows = ordered.reshape(-1, ordered.shape[-1])
    saved = np.zeros(len(rows))
    for index in np.flatnonzero(np.fmax.reduce(rows, axis=1) - rows[:, 0] > math.pi):
        row = rows[index][~np.isnan(rows[index])]
        far_below = np.searchsorted(row, row - math.pi)
        excess = far_below * (row - math.pi) - np.append(0, row.cumsum())[far_below]
        saved[index] = 4 * excess.sum()
    return saved.reshape(ordered.shape[:-1])


def convergence_metric(difference: Floats, initial_difference: Floats | float) -> Floats:
    """`TD / TD[0]`, with both floored, so a fleet that starts and stays agreed scores 1."""
    ratio: Floats = np.maximum(difference, FLOOR) / np.maximum(initial_difference, FLOOR)
    return ratio


def spread(states: Floats, angles: Angles = ()) -> Floats:
    """The widest range of the robots in any one coordinate."""
    states = circle.gathered(states, angles)
    widths = np.fmax.reduce(states, axis=-2) - np.fmin.reduce(states, axis=-2)
    widest: Floats = widths.max(axis=-1)
    return widest


def distance(one: Floats, other: Floats, angles: Angles = ()) -> Floats:
    """The largest difference in any one coordinate."""
    return np.asarray(np.abs(circle.wrapped(one - other, angles)).max(axis=-1))


def middle(states: Floats, angles: Angles = ()) -> Floats:
    """The robots' median in each coordinate. NumPy's own is many times slower at skipping NaN."""
    ordered = np.sort(circle.gathered(states, angles), axis=-2)
    count = (~np.isnan(ordered)).sum(axis=-2, keepdims=True)
    ranks = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-2)
    return circle.wrapped(np.take_along_axis(ordered, ranks, axis=-2).mean(axis=-2), angles)


def outside(states: Floats, bounds: Floats, angles: Angles = ()) -> Mask:
    """For each robot, whether it is beyond the range of the states `bounds`, rounding aside."""
    bounds = circle.gathered(bounds, angles)
    low, high = (end.reduce(bounds, axis=-2, keepdims=True) for end in (np.fmin, np.fmax))
    slack = 1e-12 * np.maximum(np.abs(low), np.abs(high))
    slack[..., angles] = circle.BLUR
    states = circle.near(states, (low + high) / 2, angles)
    return np.asarray(((states < low - slack) | (states > high + slack)).any(axis=-1))


def drag(first: Floats, last: Floats, angles: Angles = ()) -> Floats:
    """How far the robots' median has moved in any one coordinate, in initial ranges."""
    shift = distance(middle(last, angles), middle(first, angles), angles)
    return np.asarray(shift / np.maximum(spread(first, angles), FLOOR))


def authors_metric(states: Floats, initial_range: Floats) -> Floats:
    """What the paper's figures show, for (..., rounds, robots, coordinates) states.

    It is the mean squared difference of values rounded to 0.01, over the run's largest.
    """
    rounded = np.round(states, 2)
    # Variance is in proportion to it, and exactly 0 for equal values once one is subtracted.
    variance = np.nanvar(rounded - np.nanmin(rounded, axis=-2, keepdims=True), axis=-2).sum(axis=-1)
    share = variance / np.maximum(variance.max(axis=-1, keepdims=True), FLOOR)
    floored: Floats = np.maximum(share, FLOOR / np.maximum(initial_range, FLOOR)[..., np.newaxis])
    return floored
