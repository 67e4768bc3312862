"""A robot that gets no nearer to its slot for long stands, until something about it changes."""

from collections.abc import Sequence

from oddic_ros.motion.settings import PULSE_LOST, Driving

_METRES_OF_PROGRESS = 0.05
_METRES_OF_CHANGE = 0.15
# In separations: how near another robot must be to have been in the way.
_NEAR = 4.0
# A slow base may need several detours to get past a few others, or past obstacles.
_SLOWER_IN_A_CROWD = 3


class ProgressChecker:
    def __init__(self, driving: Driving) -> None:
        self._seconds_to_stop = 1 + driving.lag
        self.patience = 20 * self._seconds_to_stop
        self._near = _NEAR * driving.keep_apart
        self._point, self._checked_at, self._others = 0j, 0.0, 0
        self._stops_at = 0.0
        self.reset()

    def reset(self) -> None:
        # It has stalled, and made no progress since.
        self.is_overdue = False
        self._seconds = self._gain = 0.0
        # While it stands: itself, its slot and those near it, as they were when it gave up.
        self._scene: list[complex] = []

    @property
    def is_stalled(self) -> bool:
        return bool(self._scene)

    @property
    def is_held_up(self) -> bool:
        """Half of its patience is gone, which leaves time to try another way."""
        return self._seconds > self.patience / 2

    def try_again(self) -> None:
        if self._scene:
            self._scene, self._seconds, self._gain = [], 0.0, 0.0

    def check(
        self,
        point: complex,
        goal: complex,
        others: Sequence[complex],
        now: float,
        *,
        is_done: bool,
        is_on_a_detour: bool,
    ) -> None:
        """Call it at each step in which nothing else holds the robot."""
        last, self._point = self._point, point
        seconds, self._checked_at = now - self._checked_at, now
        if self._scene:
            if now < self._stops_at:
                # A late base is still moving, and so is any peer that answers its moves.
                self._note_scene(point, self._scene[1], others)
            scene = [point, goal, *others]
            if len(others) != self._others or any(
                min(abs(a - b) for a in scene) > _METRES_OF_CHANGE for b in self._scene
            ):
                self.try_again()
        elif seconds < PULSE_LOST:
            # Only the robot's own steps count, so a slot that runs away hides no progress.
            self._gain += abs(goal - last) - abs(goal - point)
            is_crowded = sum(abs(other - point) < self._near * 0.75 for other in others) > 1
            self._seconds += seconds / (_SLOWER_IN_A_CROWD if is_crowded or is_on_a_detour else 1)
        else:
            # Someone may have put it elsewhere meanwhile.
            self._gain = 0.0
        if is_done or self._gain > _METRES_OF_PROGRESS:
            self.reset()
        elif self._seconds > self.patience and not self._scene:
            self.is_overdue, self._others = True, len(others)
            self._stops_at = now + self._seconds_to_stop
            self._note_scene(point, goal, others)

    def _note_scene(self, point: complex, goal: complex, others: Sequence[complex]) -> None:
        self._scene = [point, goal, *(x for x in others if abs(x - point) < self._near)]
