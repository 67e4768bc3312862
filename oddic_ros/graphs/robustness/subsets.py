"""The smallest rift, by trying every group. A group is the bits of an array index."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from oddic_ros.graphs.robustness.rifts import Answer, Question

MOST_ROBOTS = 24
_NO_ANCHOR = 100


def smallest_rift(question: Question) -> Answer:
    count = len(question.links)
    sizes = _reachable_members(question)
    smallest_within = sizes.copy()
    for robot in range(count):
        halves = smallest_within.reshape(-1, 2, 1 << robot)
        np.minimum(halves[:, 1], halves[:, 0], out=halves[:, 1])
    # Reversed, the array is indexed by each group's complement.
    totals = sizes + smallest_within[::-1]
    first = int(totals.argmin())
    if (size := int(totals[first])) >= question.ceiling:
        return Answer(question.ceiling, question.ceiling)
    rest = np.flatnonzero(sizes == smallest_within[-1 - first])
    second = int(rest[rest & first == 0][0])
    return Answer(size, size, (_members(first), _members(second)))


def _reachable_members(question: Question) -> NDArray[np.uint8]:
    count = len(question.links)
    reachable, anchored = np.zeros(1 << count, dtype=np.uint8), np.zeros(1 << count, dtype=bool)
    has_a_tie, low_bits = np.zeros_like(anchored), count // 2
    for robot, heard in enumerate(question.links):
        high, low = divmod(sum(1 << each for each in heard), 1 << low_bits)
        outside = np.add.outer(_left_out(high, count - low_bits), _left_out(low, low_bits))
        as_member = (slice(None), 1)
        outside = outside.reshape(-1, 2, 1 << robot)[as_member]
        counts = is_reachable = outside >= question.thresholds[robot]
        if robot in question.may_tie:
            is_tied = outside == question.thresholds[robot]
            earlier = has_a_tie.reshape(-1, 2, 1 << robot)[as_member]
            counts = is_reachable & ~(is_tied & ~earlier)
            earlier |= is_tied
        reachable.reshape(-1, 2, 1 << robot)[as_member] += counts
        if question.anchors[robot]:
            anchored.reshape(-1, 2, 1 << robot)[as_member] |= ~is_reachable
    reachable[~anchored] = _NO_ANCHOR
    return reachable


@cache
def _left_out(heard: int, bits: int) -> NDArray[np.uint8]:
    return np.array([(heard & ~group).bit_count() for group in range(1 << bits)], dtype=np.uint8)


def _members(group: int) -> frozenset[int]:
    return frozenset(robot for robot in range(group.bit_length()) if group >> robot & 1)
