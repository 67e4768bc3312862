"""Where the robots went: `poses.csv`, and as much of it as a figure can show."""

import math
from pathlib import Path

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.files.tables import Table
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned

_POSES_A_WRITE = 100


class Paths:
    def __init__(self, roster: Roster, file: Path | None = None) -> None:
        self.robots = robots = roster.robots
        self.marked = frozenset(roster.left_out)
        self.closest_approach = math.inf
        self.closest_pair: tuple[str, ...] = ()
        # Rows of x and y, if there were leaders.
        self.route: Floats = np.empty((0, 2))
        self._points = np.full(len(robots), complex(math.nan))
        self._tracks = [Thinned() for _ in robots]
        self._unwritten: list[tuple[float, ...]] = []
        self._table = file and Table(file, ["time", "robot", "x", "y", "yaw"])

    def add(self, time: float, robot: int, pose: Pose) -> None:
        self._points[robot] = math.nan
        distances = np.abs(self._points - pose.point)
        if (nearest := np.fmin.reduce(distances, initial=math.inf)) < self.closest_approach:
            pair = sorted([robot, int(np.nanargmin(distances))])
            self.closest_approach = float(nearest)
            self.closest_pair = tuple(self.robots[index] for index in pair)
        self._points[robot] = pose.point
        self._unwritten.append((robot, time, *pose))
        if len(self._unwritten) >= _POSES_A_WRITE * len(self.robots):
            self.flush()

    def flush(self) -> None:
        rows, self._unwritten = np.array(self._unwritten).reshape(-1, 5), []
        for robot, track in enumerate(self._tracks):
            track.extend(rows[rows[:, 0] == robot, 1:])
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
