"""Things on the floor that a robot must not touch: circles and polygons."""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np

from oddic_ros.arrays import Floats, Points
from oddic_ros.errors import SettingError
from oddic_ros.settings import Settings, Vector, setting, show

# A driver keeps the outlines as points, this many metres apart.
_SPACING = 0.03
_LONGEST_OUTLINE = 1000.0
_FURTHEST = 1e8


class Obstacle(Settings):
    # Whether the robots are told of it.
    is_known: ClassVar[bool] = True
    circle: Vector | None = setting("[x, y, radius], in metres.", None, parts=("x", "y", "radius"))
    polygon: tuple[Vector, ...] | None = setting("The [x, y] of each corner, in order.", None)

    def _check(self) -> None:
        if (self.circle is None) == (self.polygon is None):
            raise SettingError(
                "", "write one shape: `{circle: [x, y, radius]}` or `{polygon: [[x, y], ...]}`"
            )
        if self.circle and self.circle[2] <= 0:
            raise SettingError("circle", f"the radius must be above 0, not {self.circle[2]:g}")
        if self.polygon and (len({*self.polygon}) < 3 or {*map(len, self.polygon)} != {2}):
            raise SettingError("polygon", "list at least 3 different corners, each as [x, y]")
        perimeter = np.abs(self.edges).sum() + math.tau * self.radius
        if perimeter > _LONGEST_OUTLINE or np.abs(self.corners).max() > _FURTHEST:
            raise SettingError("", "is too large or too far off; write it in metres")

    @property
    def title(self) -> str:
        first = self.corners[0]
        return f"the {'circle' if self.circle else 'polygon'} at {show((first.real, first.imag))}"

    @property
    def moves(self) -> bool:
        return False

    @property
    def radius(self) -> float:
        return self.circle[2] if self.circle else 0.0

    @cached_property
    def corners(self) -> Points:
        """A circle has one, which is its centre."""
        return np.array([complex(*each[:2]) for each in self.polygon or [self.circle or ()]])

    @cached_property
    def edges(self) -> Points:
        """From each corner to the next."""
        return np.asarray(np.roll(self.corners, -1) - self.corners)

    def shift(self, times: Floats, /) -> Points:
        """How far it has moved by each of these times."""
        return np.zeros(np.shape(times), dtype=complex)

    def outline(self) -> Points:
        if self.circle:
            count = max(math.ceil(math.tau * self.radius / _SPACING), 8)
            around = np.exp(1j * np.linspace(0, math.tau, count, endpoint=False))
            return np.asarray(self.corners[0] + self.radius * around)
        return np.concatenate(
            [
                corner + edge * np.linspace(0, 1, math.ceil(abs(edge) / _SPACING), endpoint=False)
                for corner, edge in zip(self.corners, self.edges, strict=True)
            ]
        )

    def distances(self, points: Points) -> Floats:
        """From each point to the outline, which is below zero inside it."""
        offsets = points[:, np.newaxis] - self.corners
        metres = distances_to_segments(offsets, self.edges).min(axis=1) - self.radius
        if self.circle:
            return np.asarray(metres)
        # Seen from inside, the corners go once round.
        turns = np.angle(np.roll(offsets, -1, axis=1) * offsets.conj()).sum(axis=1)
        return np.asarray(np.where(np.abs(turns) > math.pi, -metres, metres))


def distances_to_segments(points: Points, ends: Points | complex) -> Floats:
    """Each segment leads from the origin to one of the `ends`."""
    along = (points * np.conj(ends)).real / np.maximum(np.abs(ends) ** 2, 1e-18)
    return np.asarray(np.abs(points - np.minimum(np.maximum(along, 0.0), 1.0) * ends))
