"""The floor about a robot, as cells that are free or not, and the shortest path over them."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from oddic_ros.arrays import Integers, Mask, Points
from oddic_ros.settings import Vector

SIDE = 128
# Cells are numbered row by row.
_AROUND = (1, -1, SIDE, -SIDE, SIDE + 1, SIDE - 1, 1 - SIDE, -1 - SIDE)
_THREE_ROWS = (1 << 2 * SIDE + 3) - 1
_MARGIN = 16
_SHARES = np.linspace(0, 1, 48)[1:, np.newaxis]


class Grid:
    def __init__(self, middle: complex, cell: float, box: Vector | None) -> None:
        """Cells are `cell` metres wide, and those outside the `box` are not free."""
        self._cell = cell
        # The cells stay in their places on the floor as the robot moves.
        self._corner = complex(np.round(middle / cell) - SIDE // 2 * (1 + 1j)) * cell
        steps = cell * np.arange(SIDE)
        x, y = self._corner.real + steps, self._corner.imag + steps
        x_min, y_min, x_max, y_max = box or (x[0], y[0], x[-1], y[-1])
        columns = np.abs(x - (x_min + x_max) / 2) <= (x_max - x_min + cell) / 2
        rows = np.abs(y - (y_min + y_max) / 2) <= (y_max - y_min + cell) / 2
        # A wave must not spill from the end of one row into the next.
        columns[[0, -1]] = False
        self._free: Mask = np.outer(rows, columns).ravel()

    def block(self, points: Points, radius: float) -> None:
        cells, wide = np.round((points - self._corner) / self._cell), SIDE + 2 * _MARGIN
        cells = cells[(np.minimum(cells.real, cells.imag) >= 0)]
        cells = cells[np.maximum(cells.real, cells.imag) < SIDE] + _MARGIN * (1 + 1j)
        is_blocked = np.zeros(wide * wide, dtype=bool)
        is_blocked[(cells.imag * wide + cells.real).astype(np.int64)] = True
        disc = _disc(min(radius / self._cell, _MARGIN), wide)
        is_blocked[np.flatnonzero(is_blocked)[:, np.newaxis] + disc] = True
        self._free &= ~is_blocked.reshape(wide, wide)[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN].ravel()

    def is_free(self, points: Points) -> Mask:
        return np.asarray(self._free[self._cells_of(points)])

    def path(self, start: complex, goal: complex) -> tuple[Points, bool]:
        """And whether it arrives. If not, it ends as near to the goal as can be reached."""
        first, last = self._cells_of(np.array([start, goal])).tolist()
        waves = self._waves(first, last)
        if not (arrives := bool(waves[-1] >> last & 1)):
            octets = np.frombuffer(waves[-1].to_bytes(SIDE * SIDE // 8, "little"), np.uint8)
            reached = np.flatnonzero(np.unpackbits(octets, bitorder="little"))
            last = int(reached[np.abs(self._points_of(reached) - goal).argmin()])
        cells = [last]
        for wave in reversed(waves[:-1]):
            # Shifting so long a number is slow, so it is done once for all the neighbours.
            near = (wave << SIDE + 1) >> cells[-1] & _THREE_ROWS
            if not near >> SIDE + 1 & 1:
                steps = (cells[-1] + step for step in _AROUND if near >> SIDE + 1 + step & 1)
                cells.append(_nearest(steps, first))
        return self._points_of(np.array(cells[::-1])), arrives

    def furthest_in_sight(self, path: Points) -> complex:
        """The last of the path's points that a straight line from its first reaches."""
        lines = path[0] + _SHARES * (path - path[0])
        is_hidden = (~self.is_free(lines) & (np.abs(lines - path[0]) > 2 * self._cell)).any(axis=0)
        return complex(path[np.flatnonzero(~is_hidden)[-1]])

    def _waves(self, first: int, last: int) -> list[int]:
        """The cells reached after each step, as the bits of a number, so that all grow at once."""
        free = int.from_bytes(np.packbits(self._free, bitorder="little").tobytes(), "little")
        waves, goal = [1 << first], 1 << last
        while not (wave := waves[-1]) & goal:
            row = wave | wave << 1 | wave >> 1
            # Diagonal steps count every other time, which makes a wave nearly round.
            source = row if len(waves) % 2 else wave
            waves.append(wave | (row | source << SIDE | source >> SIDE) & free)
            if len(waves) > 2 and waves[-1] == waves[-3]:
                break
        return waves

    def _cells_of(self, points: Points) -> Integers:
        cells = np.round((points - self._corner) / self._cell)
        return np.asarray(cells.imag * SIDE + cells.real, dtype=np.int64)

    def _points_of(self, cells: Integers) -> Points:
        return np.asarray(self._corner + self._cell * (cells % SIDE + 1j * (cells // SIDE)))


def _nearest(cells: Iterable[int], other: int) -> int:
    row, column = divmod(other, SIDE)
    return min(cells, key=lambda cell: (cell // SIDE - row) ** 2 + (cell % SIDE - column) ** 2)


@lru_cache(maxsize=8)
def _disc(radius: float, width: int) -> Integers:
    """The steps to all cells within so many cells, where a row has this width."""
    rows, columns = np.mgrid[-_MARGIN : _MARGIN + 1, -_MARGIN : _MARGIN + 1]
    return np.asarray((rows * width + columns)[np.hypot(rows, columns) <= radius])
