"""What a disruptor says of its body, when it lies about that too. The body drives as ever."""

import math
from collections.abc import Sequence

from oddic_ros.errors import SettingError
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.peer import Peer
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.status import DriverStatus
from oddic_ros.settings import LAST_ROUND, Settings, Vector, setting

POSE_LIES = ("hide", "herd", "block")
_USUAL_HIDING = (1.0, 1.0)
_EVERYWHERE = 1e6


class PoseLie(Settings):
    type: str = setting(
        "It claims to be elsewhere (hide), on a robot's heels (herd) or in its way (block).",
        choices=POSE_LIES,
    )
    robot: str | None = setting("Whom to herd or block. Default: the first honest robot.", None)
    by: Vector | None = setting(
        "For hide, [x, y] from its body to its claim. Default: [1, 1].",
        None,
        parts=("x", "y"),
        at_least=-1e6,
        at_most=1e6,
    )
    everywhere: bool | None = setting("For block: claim that it could be anywhere.", None)
    start: int = setting("The first round in which it lies.", 1, at_least=1, at_most=LAST_ROUND)
    stop: int | None = setting(
        "The last round in which it lies.", None, at_most=LAST_ROUND, not_below="start"
    )

    def _check(self) -> None:
        if self.by and self.type != "hide":
            raise SettingError("by", "only goes with hide; remove it")
        if self.everywhere and self.type != "block":
            raise SettingError("everywhere", "only goes with block; remove it")
        if self.robot and not self.has_a_victim:
            raise SettingError("robot", "this lie is told to all alike; remove it")

    @property
    def has_a_victim(self) -> bool:
        return self.type != "hide" and not self.everywhere


class PoseLiar:
    def __init__(self, lie: PoseLie, driving: Driving, peers: Sequence[Peer]) -> None:
        self.round = 0.0
        self._lie = lie
        self._distance = (driving.separation + driving.keep_apart) / 2
        self._victim = next((peer for peer in peers if peer.name == lie.robot), None)
        # The way that it herds: that which its victim faced at first.
        self._push: complex | None = None

    def claim(self, pose: Pose, now: float) -> Pose:
        """In place of its true pose, both in the shared frame."""
        lie = self._lie
        if not self._is_lying or lie.everywhere:
            return pose
        if lie.type == "hide":
            x, y = lie.by or _USUAL_HIDING
            return Pose(pose.x + x, pose.y + y, pose.yaw)
        victim = self._victim and self._victim.whereabouts(now)
        if not (victim and victim.point is not None and victim.heading):
            return pose
        self._push = self._push or victim.heading
        facing = self._push if lie.type == "herd" else -victim.heading
        point = victim.point - self._distance * facing
        return Pose(point.real, point.imag, math.atan2(facing.imag, facing.real))

    def status(self, status: DriverStatus, now: float) -> DriverStatus:
        if not (self._is_lying and status.pose):
            return status
        if self._lie.everywhere:
            return status._replace(is_located=False, doubt=_EVERYWHERE)
        return status._replace(pose=self.claim(status.pose, now))

    @property
    def _is_lying(self) -> bool:
        return self._lie.start <= self.round <= (self._lie.stop or math.inf)
