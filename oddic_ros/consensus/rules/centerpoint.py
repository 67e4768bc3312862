"""After Abbas, Shabbir, Li and Koutsoukos, "Resilient distributed vector consensus using
centerpoints" (arXiv 2003.05497).

A robot has N points: its own, and those that it hears. A point has depth k if every closed
half-plane that holds it also holds k of them. In the plane some point has depth ceil(N / 3). Fewer
liars than that cannot fill a half-plane alone, so such a point is in the hull of the rest.

These points form a convex polygon, and the robot moves towards the middle of its outline:

1. In any direction, the polygon reaches no further than the k-th furthest of the N points.
2. It is enough to try the two axes, and the directions square to each pair of points.
3. An edge lies along a pair of which one is that k-th point. The other limits cut it to length.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Averaging
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.registry import register_rule
from oddic_ros.errors import SettingError

# Rounding could empty a polygon that is only a segment or a point. So each point is given this
# share of its distance as room, by which a liar far away can loosen only its own part of a limit.
_ROOM = 1e-13
_VALUES_AT_ONCE = 30_000


@register_rule("centerpoint")
@dataclass(kw_only=True)
class Centerpoint(Averaging):
    title = "Centerpoint"
    remembers = False
    fewest_neighbours = 1
    dimensions = (1, 2)
    can_split = True
    too_many_liars = "more liars than the rule withstands"
    learning_rate: float
    # Agreement needs 3F + 1 robots that answer. Each spare one lowers F by a third.
    spare_neighbours: int = 0

    def __post_init__(self) -> None:
        if self.spare_neighbours < 0:
            raise SettingError("spare_neighbours", "must be at least 0")

    def liars_withstood(self, in_degree: int, /) -> int:
        return max(in_degree - self.spare_neighbours, 0) // 3

    def is_slow(self, dimension: int, /) -> bool:
        return dimension == 2

    def step(self, own: Floats, heard: Floats, _missing: Mask | None, /) -> Step:
        points = np.concatenate([own[np.newaxis], heard])
        depth = self.liars_withstood(len(heard)) + 1
        ordered = columns.sort(points)
        low, high = ordered[depth - 1], ordered[-depth]
        # The axes alone give a box. On a line, or if the box is a point, that is the whole answer.
        target, size = (low + high) / 2, (high - low).max(axis=1)
        unsolved = np.flatnonzero(size) if own.shape[1] == 2 else np.arange(0)
        # Where the polygon is a single point, rounding can hide which lines its edges are on.
        for tries_every_line in (False, True):
            found = np.empty_like(target[unsolved])
            for part in _parts(len(unsolved), len(points) ** 3 // 8):
                robots = unsolved[part]
                about_box = _in_order(points[:, robots]) - target[robots]
                found[part] = _middle(about_box, depth, size[robots], tries_every_line)
            is_found = ~np.isnan(found[:, 0])
            target[unsolved[is_found]] += found[is_found]
            unsolved = unsolved[~is_found]
        target = np.clip(target, low, high)
        # Should even that find nothing, it is always safe to stay.
        target[unsolved] = own[unsolved]
        return Step(self.towards(own, target))


class _Limits(NamedTuple):
    """Each is (directions, robots). The polygon has `low <= x * dx + y * dy <= high`."""

    dx: Floats
    dy: Floats
    low: Floats
    high: Floats


def _in_order(points: Floats) -> Floats:
    """So that robots which have the same points get the same bits."""
    order = np.lexsort((points[..., 1], points[..., 0]), axis=0)
    return np.take_along_axis(points, order[..., np.newaxis], axis=0)


def _middle(points: Floats, depth: int, size: Floats, tries_every_line: bool) -> Floats:
    """For (N, robots, 2) points about the middles of boxes of that size. NaN if no edge is left."""
    limits, may_be_edge = _limits(points, depth)
    sides, directions, robots = np.nonzero(may_be_edge | tries_every_line)
    levels = np.array([limits.low, limits.high])[sides, directions, robots]
    looser = limits._replace(low=limits.low - _ROOM * size, high=limits.high + _ROOM * size)
    parts = _parts(len(robots), len(limits.dx))
    cut = [_cut(looser, robots[part], directions[part], levels[part]) for part in parts]
    lengths, *middles = np.concatenate(cut, axis=1)
    with np.errstate(invalid="ignore"):
        shares = lengths / np.bincount(robots, lengths)[robots]
    return np.column_stack([np.bincount(robots, shares * each) for each in middles])


def _limits(points: Floats, depth: int) -> tuple[_Limits, Mask]:
    """Steps 1 and 2. Also, for the low and the high limits, which may hold an edge."""
    x, y = np.moveaxis(points, 2, 0).copy()
    a, b = np.triu_indices(len(points), 1)
    one, zero = np.ones_like(x[:1]), np.zeros_like(x[:1])
    dx, dy = np.concatenate([y[a] - y[b], one, zero]), np.concatenate([x[b] - x[a], zero, one])
    # Two equal points have no direction, and set no limit.
    scale = np.maximum(np.abs(dx), np.abs(dy))
    dx, dy = (each / np.where(scale > 0, scale, 1) for each in (dx, dy))

    along = x[:, np.newaxis] * dx + y[:, np.newaxis] * dy
    room = _ROOM * (np.abs(x) + np.abs(y))[:, np.newaxis]
    levels, may_be_edge, pairs = [], np.array([scale > 0] * 2), np.arange(len(a))
    for side, (reach, rank) in enumerate([(along - room, depth - 1), (along + room, -depth)]):
        levels.append(level := columns.sort(reach)[rank])
        may_be_edge[side, :-2] &= (reach[a, pairs] == level[:-2]) | (reach[b, pairs] == level[:-2])
    return _Limits(dx, dy, *levels), may_be_edge


def _cut(limits: _Limits, robots: Integers, directions: Integers, levels: Floats) -> Floats:
    """Step 3: the length, and the x and y of the middle, of what the limits leave of each line."""
    dx, dy = limits.dx[directions, robots], limits.dy[directions, robots]
    all_dx, all_dy, low, high = (each.take(robots, axis=1) for each in limits)
    with np.errstate(all="ignore"):
        # The line is (x, y) + t * (-dy, dx).
        squared = dx * dx + dy * dy
        x, y = levels * dx / squared, levels * dy / squared
        at, slope = all_dx * x + all_dy * y, all_dy * dx - all_dx * dy
        to_low, to_high = (low - at) / slope, (high - at) / slope
        start = np.minimum(to_low, to_high).max(axis=0)
        end = np.maximum(to_low, to_high).min(axis=0)
        t = (start + end) / 2
        return np.where(end > start, [(end - start) * np.sqrt(squared), x - t * dy, y + t * dx], 0)


def _parts(count: int, values_each: int) -> list[slice]:
    """Small enough to stay in the processor's cache."""
    size = max(_VALUES_AT_ONCE // values_each, 1)
    return [slice(first, first + size) for first in range(0, count, size)]
