"""Where a formation's origin is at each moment of a route, and which way the formation faces."""

import cmath
import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_SHORTEST_LEG = 1e-6


class Posture(NamedTuple):
    x: float
    y: float
    # It does not wrap, so that a rule can take it as a plain number.
    heading: float = 0.0
    shape: float = 0.0

    @property
    def point(self) -> complex:
        return complex(self.x, self.y)

    def slot(self, offset: complex) -> complex:
        return self.point + offset * cmath.rect(1.0, self.heading)


class Route:
    """The origin never slows for a corner. From there on, the formation turns to the new leg."""

    def __init__(
        self,
        points: Sequence[complex],
        speed: float,
        turn_rate: float | None,
        first_heading: float | None = None,
        last_heading: float | None = None,
    ) -> None:
        """By default it faces along the first leg at the start, and along the last at the end."""
        legs = [(a, b) for a, b in pairwise(points) if abs(b - a) > _SHORTEST_LEG]
        along = cmath.phase(legs[0][1] - legs[0][0]) if legs and turn_rate else 0.0
        heading = along if first_heading is None else first_heading
        self.times, self._knots = [0.0], [(points[0], heading)]
        self._turn_rate = turn_rate
        for start, end in legs:
            along = cmath.phase(end - start)
            self._add_leg(end, abs(end - start) / speed, along)
        if turn_rate:
            turn = self._turn_to(along if last_heading is None else last_heading)
            point, heading = self._knots[-1]
            self._add(abs(turn) / turn_rate, point, heading + turn)

    def at(self, seconds: float) -> Posture:
        """Before the start it is at the first point, and after the end at the last."""
        after = bisect_right(self.times, seconds)
        point, heading = self._knots[max(after - 1, 0)]
        if 0 < after < len(self.times):
            began, ends = self.times[after - 1 : after + 1]
            share, (next_point, next_heading) = (
                (seconds - began) / (ends - began),
                self._knots[after],
            )
            point += share * (next_point - point)
            heading += share * (next_heading - heading)
        return Posture(point.real, point.imag, heading)

    def metres_left(self, seconds: float) -> float:
        ahead = (point for point, _ in self._knots[bisect_right(self.times, seconds) :])
        return sum(abs(b - a) for a, b in pairwise([self.at(seconds).point, *ahead]))

    def _add_leg(self, end: complex, seconds: float, direction: float) -> None:
        (start, heading), rate = self._knots[-1], self._turn_rate or 0.0
        turn = self._turn_to(direction) if rate else 0.0
        turning = min(abs(turn) / rate, seconds) if rate else 0.0
        heading += math.copysign(turning * rate, turn)
        self._add(turning, end - (end - start) * (1 - turning / seconds), heading)
        self._add(seconds - turning, end, heading)

    def _turn_to(self, direction: float) -> float:
        # Rounded, so that two processors never turn opposite ways to face about.
        turn = round(math.remainder(direction - self._knots[-1][1], math.tau), 9)
        return abs(turn) if abs(turn) > math.pi - 1e-6 else turn

    def _add(self, seconds: float, point: complex, heading: float) -> None:
        if seconds > 0:
            self.times.append(self.times[-1] + seconds)
            self._knots.append((point, heading))
