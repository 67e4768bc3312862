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
