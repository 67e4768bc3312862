"""What a robot has commanded and cannot have seen yet, on the slowest base that is allowed for."""

import math
from collections import deque
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.settings import PULSE_LOST, Driving

# Seconds of travel kept in hand, so that the speed falls smoothly as the room runs out.
HEADWAY = 0.25


class _Entry(NamedTuple):
    time: float
    # Where all commands so far lead on an ideal base, and the way that a slow one has rolled.
    ideal: Pose
    rolled: float
    turn_rate: float


class CommandHistory:
    def __init__(self, driving: Driving) -> None:
        self.velocity = Velocity()
        self.last_moved_at = -math.inf
        self._driving = driving
        self._entries: deque[_Entry] = deque()
        # That base speeds up at once, and brakes slowly.
        self._rolling = 0.0

    def advance(self, now: float) -> tuple[float, float]:
        """Let the last command run until now. Returns the metres and radians that it asked for."""
        entries = self._entries
        time, ideal, rolled, _ = entries[-1] if entries else (now, Pose(), 0.0, 0.0)
        # After a longer pause, the guard has stopped the wheels.
        seconds = min(now - time, PULSE_LOST)
        forward, turn = self.velocity
        self._rolling = max(forward, self._rolling - self._driving.braking * (now - time))
        if forward or turn:
            ideal, self.last_moved_at = ideal.after(self.velocity, seconds), now
        entries.append(_Entry(now, ideal, rolled + self._rolling * seconds, abs(turn)))
        while len(entries) > 1 and entries[1].time <= now - self._driving.lag + 1e-9:
            entries.popleft()
        return forward * seconds, turn * seconds

    def predict(self, pose: Pose) -> Pose:
        """Where the pose will be once the commands that are on their way have shown in it."""
        first, last = self._entries[0].ideal, self._entries[-1].ideal
        return pose if first is last else pose.then(first.inverse().then(last))

    @property
    def in_flight(self) -> float:
        return self._entries[-1].rolled - self._entries[0].rolled if self._entries else 0.0

    @property
    def fastest_turn(self) -> float:
        return max([each.turn_rate for each in self._entries], default=0.0)

    @property
    def stopping_distance(self) -> float:
        """How far the pose may still go if zero is commanded from now on."""
        return self.in_flight + self._rolling**2 / (2 * self._driving.braking)

    def speed_within(self, room: float) -> float:
        """The highest speed from which the robot stops within this many metres of its pose."""
        return self._driving.speed_to_stop_within(max(room - self.in_flight, 0.0), HEADWAY)
