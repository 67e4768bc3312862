"""A robot's own sensor, as far as its rounds see it.

- A round takes the latest sound reading, unless that has gone stale.
- Until one comes, a stand-in serves: the scenario's signal, or else the initial value.
- A stand-in never goes stale, unless the sensor has shown that it is there and broken.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from oddic_ros.consensus.circle import Angles, wrapped_vector
from oddic_ros.consensus.stages import Stages, Tracking
from oddic_ros.protocol.messages import Fault, is_sound
from oddic_ros.settings import Vector

# The reading that a scenario describes for a round, if there is one.
Script = Callable[[int], Vector | None]


class Readings:
    def __init__(
        self, tracking: Tracking, initial: Vector, angles: Angles, script: Script | None = None
    ) -> None:
        tracking.require_dimension(len(initial))
        self.tracking = tracking
        self.dimension = len(initial)
        self.stages = Stages(tracking.lag, len(initial))
        self.script = script
        self.received = 0  # sound readings
        self.went_stale = 0
        self.dropped: Counter[Fault] = Counter()
        self.rounds_without = 0
        # What the latest round took.
        self.taken: Vector | None = initial
        self._angles = angles
        self._latest = initial
        self._stale_from = math.inf
        self._is_stale = False

    def stand_in(self, value: Vector) -> None:
        if not self.received:
            self._latest, self._stale_from = value, math.inf

    def offer(self, data: Sequence[float], now: float) -> Fault | None:
        """Take a message from the sensor; say why if it was dropped."""
        if len(data) == self.dimension and is_sound(data):
            self.received += 1
            self._latest, self._stale_from = tuple(map(float, data)), now + self.tracking.timeout
            return None
        fault = Fault.BAD_VALUE if len(data) == self.dimension else Fault.WRONG_LENGTH
        self.dropped[fault] += 1
        self.note_broken_sensor(now)
        return fault

    def note_broken_sensor(self, now: float) -> None:
        self._stale_from = min(self._stale_from, now + self.tracking.timeout)

    def take(self, round_number: int, now: float) -> Vector | None:
        was_stale, self._is_stale = self._is_stale, now >= self._stale_from
        self.went_stale += self._is_stale and not was_stale
        reading = self.script(round_number) if self.script and not self.received else self._latest
        self.taken = (
            wrapped_vector(reading, self._angles) if reading and not self._is_stale else None
        )
        self.rounds_without += self.taken is None
        return self.taken
