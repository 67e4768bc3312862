"""One search of the floor about a robot. What the robot has not seen counts as free."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Points
from oddic_ros.motion.planning.grid import SIDE, Grid
from oddic_ros.motion.settings import Driving

# Metres beyond `keep_clear`. The barrier slows a robot that passes close, so it likes a wide berth.
WIDE = 0.11
TIGHT = 0.03
_CELLS_TO_KEEP_CLEAR = 3.2
# A wide berth is worth a path that is this many times as long, and this many cells more.
_DETOUR = (1.3, 16)


class Floor(NamedTuple):
    """The points of what is in the way."""

    things: Points
    still_peers: Points
    # Where the robot has been stuck of late.
    jams: Points


class Path(NamedTuple):
    # The furthest of its points that the robot can drive straight to, and its last.
    bend: complex
    end: complex
    cells: int
    # If not, it ends as near to the goal as can be reached.
    gets_there: bool


def cell_width(driving: Driving) -> float:
    return driving.keep_clear / _CELLS_TO_KEEP_CLEAR


class Search:
    def __init__(
        self, driving: Driving, here: complex, facing: complex, goal: complex, *, is_taken: bool
    ) -> None:
        """`facing` is the way that it was going, of length one or zero."""
        self._driving, self._cell = driving, cell_width(driving)
        self._here, self._facing, self._is_taken = here, facing, is_taken
        self._reach = (SIDE // 2 - 3) * self._cell
        self._is_far = abs(goal - here) > self._reach
        self._target = (
            here + (goal - here) * self._reach / abs(goal - here) if self._is_far else goal
        )
        # It may stand nearer to a thing than it likes to pass one.
        self._stands = [here] if is_taken or self._is_far else [here, goal]

    def best(self, floor: Floor) -> Path:
        clear, things = self._driving.keep_clear, np.concatenate([floor.things, floor.jams])
        if self._is_taken and not self._is_far:
            return self._path((things, clear + TIGHT))
        wide = self._path(
            (things, clear + WIDE), (floor.still_peers, self._driving.keep_apart + TIGHT)
        )
        if _is_worth_it(wide, abs(self._target - self._here) / self._cell):
            return wide
        tight = self._path((things, clear + TIGHT))
        if not tight.gets_there and len(floor.jams):
            tight = self._path((floor.things, clear + TIGHT))
        return wide if tight.gets_there and _is_worth_it(wide, tight.cells) else tight

    def _path(self, *layers: tuple[Points, float]) -> Path:
        """Each layer has points, and the metres to keep from them."""
        here, grid = self._here, Grid(self._here, self._cell, self._driving.floor)
        for points, radius in layers:
            grid.block(_pushed_away(points, self._stands, radius + 1.5 * self._cell), radius)
        # Starting a little ahead keeps it from dithering between two ways that are as long.
        ahead = here + self._facing * self._cell
        points, arrives = grid.path(
            ahead if grid.is_free(np.array([ahead]))[0] else here, self._target
        )
        end = complex(points[-1])
        # A far goal's stand-in may lie in an obstacle, which is no reason to stop.
        is_near_enough = self._is_far and abs(end - self._target) < self._reach / 3
        return Path(grid.furthest_in_sight(points), end, len(points), arrives or is_near_enough)


def _is_worth_it(path: Path, fewest_cells: float) -> bool:
    return path.gets_there and path.cells <= _DETOUR[0] * fewest_cells + _DETOUR[1]


def _pushed_away(points: Points, centres: Sequence[complex], radius: float) -> Points:
    for centre in centres:
        offsets = points - centre
        points = centre + offsets * np.maximum(radius / np.maximum(np.abs(offsets), 1e-9), 1.0)
    return points
