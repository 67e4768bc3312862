"""Where a lidar sits on its robot, by the static transforms of TF."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.motion.geometry import Pose

_BASE_FRAMES = ("base_link", "base_footprint")


class Mount(NamedTuple):
    pose: Pose
    is_upside_down: bool = False


class StaticFrames:
    def __init__(self, base_frame: str | None) -> None:
        self._base = (base_frame or "").strip("/")
        self._parents: dict[str, tuple[str, Floats]] = {}
        self._mounts: dict[str, Mount] = {}

    def add(self, parent: str, child: str, point: Sequence[float], turn: Sequence[float]) -> None:
        """`turn` is a quaternion: x, y, z, w."""
        if np.isfinite([*point, *turn]).all() and any(turn):
            self._parents[child.strip("/")] = parent.strip("/"), _matrix(point, turn)
            self._mounts.clear()

    def mount_of(self, frame: str) -> Mount | None:
        """None unless static transforms lead from this frame to the robot's base."""
        if frame in self._mounts:
            return self._mounts[frame]
        name, whole = frame.strip("/"), np.eye(4)
        for _ in range(len(self._parents) + 1):
            if name == self._base if self._base else name.endswith(_BASE_FRAMES):
                pose = Pose(
                    float(whole[0, 3]), float(whole[1, 3]), math.atan2(whole[1, 0], whole[0, 0])
                )
                return self._mounts.setdefault(frame, Mount(pose, bool(whole[2, 2] < 0)))
            name, step = self._parents.get(name, (name, np.eye(4)))
            whole = step @ whole
        return None


def _matrix(point: Sequence[float], turn: Sequence[float]) -> Floats:
    x, y, z, w = np.array(turn) / np.linalg.norm(turn)
    cross, matrix = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]), np.eye(4)
    matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
    matrix[:3, 3] = point
    return matrix
