"""The paper's convergence metric, Eq. 12 to 15.

States are (..., robots, coordinates). A robot whose state is NaN is left out.
"""

import numpy as np

from oddic_ros.arrays import Floats

FLOOR = 1e-7


def total_difference(states: Floats) -> Floats:
    """The sum of `abs(a - b)` over ordered pairs of robots and over coordinates."""
    ordered = np.sort(states, axis=-2)
    present = (~np.isnan(ordered)).sum(axis=-2, keepdims=True)
    below = np.arange(1, states.shape[-2])[:, np.newaxis]
    # Each gap lies between every robot below it and every robot above. Summing gaps, rather
    # than weighted values, loses no digits when the fleet is close together and far from zero.
    gaps = np.nan_to_num(np.diff(ordered, axis=-2))
    summed: Floats = 2 * (gaps * below * (present - below)).sum(axis=(-2, -1))
    return summed


def convergence_metric(difference: Floats, initial_difference: Floats | float) -> Floats:
    """`TD / TD[0]`, with both floored, so a fleet that starts and stays agreed scores 1."""
    ratio: Floats = np.maximum(difference, FLOOR) / np.maximum(initial_difference, FLOOR)
    return ratio


def spread(states: Floats) -> Floats:
    """The widest gap between two robots in any one coordinate."""
    widths = np.fmax.reduce(states, axis=-2) - np.fmin.reduce(states, axis=-2)
    widest: Floats = widths.max(axis=-1)
    return widest


def drag(first: Floats, last: Floats) -> Floats:
    """How far the robots' median has moved in any one coordinate, in initial ranges."""
    shift = np.abs(np.median(last, axis=-2) - np.median(first, axis=-2)).max(axis=-1)
    return np.asarray(shift / np.maximum(spread(first), FLOOR))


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
