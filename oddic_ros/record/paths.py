"""Where the robots went: `poses.csv`, and as much of it as a figure can show."""

import math
from collections.abc import Collection
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Points
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.files.tables import Table
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned
from oddic_ros.settings import Vector

_POSES_A_WRITE = 100
# A simulator's clock begins at zero, and a real one has long passed this.
_LATEST_SIMULATED_TIME = 1e8


class Approach(NamedTuple):
    """Of a robot's centre to an obstacle's outline."""

    metres: float = math.inf
    robot: str = ""
    obstacle: str = ""


class Paths:
    def __init__(self, roster: Roster, file: Path | None = None) -> None:
        self.robots = robots = roster.robots
        self.marked = frozenset(roster.left_out)
        self.closest_approach = math.inf
        self.closest_pair: tuple[str, ...] = ()
        # The robots whose poses are in frames of their own, and so have no distance to the others.
        self.unplaced: Collection[str] = ()
        # For each robot, the furthest that it went from one pose to the next.
        self.longest_strides = np.zeros(len(robots))
        # Rows of x and y, if there were leaders.
        self.route: Floats = np.empty((0, 2))
        self._motion = roster.scenario.motion if roster.scenario else None
        self.obstacles = self._motion.obstacles if self._motion else ()
        self.nearest_obstacle = Approach()
        self._points = np.full(len(robots), complex(math.nan))
        self._boxes = np.tile([math.inf, math.inf, -math.inf, -math.inf], (len(robots), 1))
        self._tracks = [Thinned() for _ in robots]
        self._unwritten: list[tuple[float, ...]] = []
        self._table = file and Table(file, ["time", "robot", "x", "y", "yaw"])

    def add(self, time: float, robot: int, pose: Pose) -> None:
        if self.robots[robot] not in self.unplaced:
            self._measure(robot, pose.point)
        self._unwritten.append((robot, time, *pose))
        if len(self._unwritten) >= _POSES_A_WRITE * len(self.robots):
            self.flush()

    def flush(self) -> None:
        rows, self._unwritten = np.array(self._unwritten).reshape(-1, 5), []
        for robot, track in enumerate(self._tracks):
            own, box = rows[rows[:, 0] == robot, 1:], self._boxes[robot]
            track.extend(own)
            if len(own):
                self._measure_obstacles(self.robots[robot], own[:, 0], own[:, 1] + 1j * own[:, 2])
            box[:2] = np.minimum(box[:2], own[:, 1:3].min(axis=0, initial=math.inf))
            box[2:] = np.maximum(box[2:], own[:, 1:3].max(axis=0, initial=-math.inf))
        if self._table:
            named = ((round(t, 9), self.robots[int(n)], *pose) for n, t, *pose in rows.tolist())
            self._table.write_rows(named)

    def close(self) -> None:
        self.flush()
        if self._table:
            self._table.close()

    def tracks(self) -> dict[str, Floats]:
        """Rows of time, x, y and yaw, for each robot that was located."""
        tracks = zip(self.robots, (track.array(4) for track in self._tracks), strict=True)
        return {name: rows for name, rows in tracks if len(rows)}

    def outside(self, arena: Vector) -> list[str]:
        """The compliant robots whose centres were ever beyond it."""
        is_out = (self._boxes[:, :2] < arena[:2]) | (self._boxes[:, 2:] > arena[2:])
        escaped = compress(self.robots, np.asarray(is_out.any(axis=1)))
        return [name for name in escaped if name not in self.marked]

    def _measure(self, robot: int, point: complex) -> None:
        distances = np.abs(self._points - point)
        if distances[robot] > self.longest_strides[robot]:
            self.longest_strides[robot] = distances[robot]
        distances[robot], self._points[robot] = math.nan, point
        if (nearest := np.fmin.reduce(distances, initial=math.inf)) < self.closest_approach:
            pair = sorted([robot, int(np.nanargmin(distances))])
            self.closest_approach = float(nearest)
            self.closest_pair = tuple(self.robots[index] for index in pair)

    def _measure_obstacles(self, name: str, times: Floats, points: Points) -> None:
        if not self._motion or name in self.unplaced or self._motion.heights.get(name):
            return
        if times[-1] < _LATEST_SIMULATED_TIME:
            self.obstacles = self._motion.every_obstacle
        for obstacle in self.obstacles:
            metres = float(obstacle.distances(points - obstacle.shift(times)).min())
            self.nearest_obstacle = min(
                self.nearest_obstacle, Approach(metres, name, obstacle.title)
            )
