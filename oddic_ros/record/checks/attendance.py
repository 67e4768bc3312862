"""Each robot's missed rounds and timing, in constant memory."""

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.simulation.block import Block


class Attendance:
    def __init__(self, robots: int) -> None:
        self.rounds = 0
        self.seen = np.zeros(robots, dtype=np.int64)
        self.has_times = False
        # The recorded rounds since each robot was last seen.
        self.absence = np.zeros(robots, dtype=np.int64)
        self.longest_gap = np.full(robots, np.nan)
        self._total_lag = np.zeros(robots)
        self._last_seen_at: Floats = np.full((1, robots), np.nan)

    def add(self, block: Block) -> None:
        self.rounds += len(block.rounds)
        is_seen = ~np.isnan(block.states[:, :, 0])
        self.seen += is_seen.sum(axis=0)
        trailing = (~np.logical_or.accumulate(is_seen[::-1])).sum(axis=0)
        self.absence = np.where(is_seen.any(axis=0), 0, self.absence) + trailing
        if block.times is None:
            return
        self.has_times = True
        earliest = np.fmin.reduce(block.times, axis=1, keepdims=True)
        self._total_lag += np.nansum(block.times - earliest, axis=0)
        latest = np.fmax.accumulate(np.concatenate([self._last_seen_at, block.times]))
        self.longest_gap = np.fmax(self.longest_gap, np.fmax.reduce(np.diff(latest, axis=0)))
        self._last_seen_at = latest[-1:]

    @property
    def mean_lag(self) -> Floats:
        """Seconds by which a robot's state follows the first of the same round."""
        return np.where(self.seen, self._total_lag / np.maximum(self.seen, 1), np.nan)
