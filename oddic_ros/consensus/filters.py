"""Which of its neighbours' values each rule keeps.

`ordered` is (neighbours, columns), sorted down each column; `own` is (columns,).
"""

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns

# Three standard deviations, as estimated from the median absolute deviation.
HAMPEL_LIMIT = 3 * 1.4826


def near_median(ordered: Floats, own: Floats) -> Mask:
    """ODDI-C: no further from the median than this robot is, and no Hampel outlier."""
    middle = columns.median(ordered)
    deviations = ordered - middle
    np.abs(deviations, out=deviations)
    radius = np.minimum(np.abs(own - middle), HAMPEL_LIMIT * columns.median_deviation(deviations))
    keep: Mask = deviations <= radius
    return keep


def without_extremes(ordered: Floats, own: Floats, max_faults: int) -> Mask:
    """MSR: all but the `max_faults` highest above this robot and lowest below it."""
    keep = np.ones(ordered.shape, dtype=bool)
    first_high = max(len(ordered) - max_faults, 0)
    keep[:max_faults] = ordered[:max_faults] >= own
    keep[first_high:] &= ordered[first_high:] <= own
    return keep
