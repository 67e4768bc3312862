"""How a robot with no value of its own joins a consensus.

It has nothing to put in place of a missing neighbour, so those that it does hear may be mostly
liars. It therefore waits for a value that is vouched for: more neighbours than can lie have been at
or above it, and as many at or below it. Such a value is within the compliant range.
"""

import math

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import circle
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.method import strict_minority
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Tracking


def liars_feared(rule: Rule, tracking: Tracking, in_degree: int) -> int:
    """Even under a rule with no guarantee, a few neighbours must not speak for all."""
    if tracking.max_faults is not None:
        return tracking.max_faults
    return rule.liars_withstood(in_degree) or strict_minority(in_degree)


class Relay:
    """For a fixed group of robots. `heard` is (neighbours, robots, stages, coordinates)."""

    def __init__(self, liars: int, angles: Angles) -> None:
        self._liars = liars
        self._angles = angles
        # The lowest and the highest that each neighbour has been, in some (robot, stage)s.
        self._spans: tuple[Mask, Floats] | None = None

    def forget(self) -> None:
        self._spans = None

    def step(self, heard: Floats, wanted: Mask, out: Floats) -> None:
        """Write a value for each (robot, stage) that wants one and can have it. Once a round."""
        is_open: Mask = np.asarray(~np.isnan(heard[..., 0]).all(axis=0))
        was_open = np.zeros_like(wanted)
        if self._spans:
            # Each consensus has moved on by one stage, and the oldest has ended.
            was_open[:, 1:] = self._spans[0][:, :-1]
        if len(heard) <= self._liars or not (is_open := wanted & (is_open | was_open)).any():
            self.forget()
            return
        latest = heard[:, is_open]
        spans = np.full((2, *latest.shape), np.nan)
        if self._spans:
            goes_on = np.zeros_like(wanted)
            goes_on[:, :-1] = is_open[:, 1:]
            spans[:, :, was_open[is_open]] = self._spans[1][:, :, goes_on[self._spans[0]]]
        latest = circle.near(latest, spans[0], self._angles)
        spans[:] = np.fmin(spans[0], latest), np.fmax(spans[1], latest)
        self._spans = is_open, spans
        out[is_open] = self._vouched(latest, *spans)

    def _vouched(self, latest: Floats, low: Floats, high: Floats) -> Floats:
        angles = self._angles
        if angles:
            facing = circle.mean_direction(latest, axis=0)
            latest, turned = circle.near(latest, facing, angles), circle.near(low, facing, angles)
            low, high = turned, high + (turned - low)
        floor, ceiling = vouched_range(low, high, self._liars)
        # Not halfway between two, which would leave a tie between them for rounding to settle.
        ranks = np.maximum((~np.isnan(latest)).sum(axis=0, keepdims=True) - 1, 0) // 2
        (middle,) = np.take_along_axis(np.sort(latest, axis=0), ranks, axis=0)
        value = np.clip(middle, floor, ceiling)
        is_safe = np.asarray(((floor <= value) & (value <= ceiling)).all(axis=1))
        for angle in angles:
            is_safe &= ~self._may_lie_elsewhere(low[..., angle], high[..., angle], value[:, angle])
        return np.where(is_safe[:, np.newaxis], circle.wrapped(value, angles), np.nan)

    def _may_lie_elsewhere(self, low: Floats, high: Floats, value: Floats) -> Mask:
        """Whether all that need be compliant fit in a half circle that misses the value.

        On a line they would be to one side of it. On a circle they can also be opposite.
        """
        turn = np.where(low > value, 0, np.where(high < value, math.tau, np.nan))
        starts, ends = low + turn, high + turn
        first = starts[:, np.newaxis]
        fitting = ((starts >= first) & (ends <= first + math.pi + circle.BLUR)).sum(axis=1)
        return np.asarray(fitting.max(axis=0) >= (~np.isnan(low)).sum(axis=0) - self._liars)


def vouched_range(low: Floats, high: Floats, liars: int) -> tuple[Floats, Floats]:
    """From each neighbour's extremes. It is empty, or NaN, if too few have been heard."""
    return np.sort(low, axis=0)[liars], -np.sort(-high, axis=0)[liars]
