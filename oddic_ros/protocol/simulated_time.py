"""How much simulated time has passed, going by readings of `/clock`.

Only forward progress counts, so a reset or a leap does no harm. Readings of several clocks may
come mixed. Each clock is followed on its own, and the time is that of the one furthest on.
"""

from typing import NamedTuple

_MOST_CLOCKS = 8


class _Clock(NamedTuple):
    reading: float
    elapsed: float


class SimulatedTime:
    def __init__(self, longest_step: float) -> None:
        self.elapsed = 0.0
        self._longest_step = longest_step
        self._clocks: list[_Clock] = []

    def read(self, reading: float) -> None:
        elapsed = self.elapsed
        if clock := max((each for each in self._clocks if each.reading <= reading), default=None):
            self._clocks.remove(clock)
            # A clock that was silent for a while takes up where the others have got to.
            elapsed = max(clock.elapsed, elapsed - self._longest_step)
            elapsed += min(reading - clock.reading, self._longest_step)
        self._clocks = [*self._clocks[1 - _MOST_CLOCKS :], _Clock(reading, elapsed)]
        self.elapsed = max(self.elapsed, elapsed)
