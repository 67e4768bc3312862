"""Order statistics down the columns of a (neighbours, robots, coordinates) array.

A column is one coordinate of one robot. Narrow and wide arrays take different routes for speed,
and both give the same bits, so that a lone robot and a batch never part ways at a tie.
"""

from functools import cache

import numpy as np

from oddic_ros.arrays import Floats

# From this width, whole-row operations beat NumPy's loop over the columns.
_WIDE = 512
_LONGEST_NETWORK = 32


def sort(values: Floats) -> Floats:
    if values[0].size < _WIDE or len(values) > _LONGEST_NETWORK:
        (ordered := values.copy()).sort(axis=0)
        return ordered
    starts, comparisons = _in_place(len(values))
    ordered = np.empty((len(values) + 1, *values.shape[1:]))
    ordered[starts] = values
    rows = list(ordered)
    for low, high, spare in comparisons:
        np.minimum(rows[low], rows[high], out=rows[spare])
        np.maximum(rows[low], rows[high], out=rows[high])
    return ordered[:-1]


def median(ordered: Floats) -> Floats:
    half, odd = divmod(len(ordered), 2)
    middle: Floats = ordered[half] if odd else (ordered[half - 1] + ordered[half]) * 0.5
    return middle


def median_deviation(deviations: Floats) -> Floats:
    """The median of `abs(ordered - median)`, without sorting again."""
    half, odd = divmod(len(deviations), 2)
    upper = _nth_smallest(deviations, half)
    return upper if odd else (_nth_smallest(deviations, half - 1) + upper) * 0.5


def total(values: Floats) -> Floats:
    """Sum from the top row down. NumPy's own sum takes another order for a single column."""
    summed: Floats = np.add.accumulate(values)[-1] if values[0].size == 1 else np.add.reduce(values)
    return summed


def _nth_smallest(deviations: Floats, n: int) -> Floats:
    # Deviations fall and then rise, so the n + 1 smallest are adjacent, with the largest at an end.
    smallest: Floats = np.minimum.reduce(
        np.maximum(deviations[: len(deviations) - n], deviations[n:])
    )
    return smallest


@cache
def _in_place(size: int) -> tuple[list[int], list[tuple[int, int, int]]]:
    """Each minimum goes to a spare row. Worked backwards, so that the rows end in order."""
    places, spare, comparisons = list(range(size)), size, []
    for low, high in reversed(_sorting_network(size)):
        comparisons.append((spare, places[high], places[low]))
        places[low], spare = spare, places[low]
    return places, comparisons[::-1]


def _sorting_network(size: int) -> tuple[tuple[int, int], ...]:
    """The pairs of rows that Batcher's odd-even merge sort compares."""
    pairs = []
    merged = 1
    while merged < size:
        gap = merged
        while gap:
            for start in range(gap % merged, size - gap, 2 * gap):
                for low in range(start, min(start + gap, size - gap)):
                    if low // (2 * merged) == (low + gap) // (2 * merged):
                        pairs.append((low, low + gap))
            gap //= 2
        merged *= 2
    return tuple(pairs)
