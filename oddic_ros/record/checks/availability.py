"""In a fleet that tracks: which robots were heard, had readings and had outputs."""

import math
from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import listing
from oddic_ros.record.checks.agreement import RECENT_ROUNDS
from oddic_ros.record.checks.sound_sensors import are_far

# A sensor is an outlier if it reads far from the rest in this share of its rounds.
_OFTEN = 0.25


class Availability:
    def __init__(self, robots: Sequence[str], stages: Stages, angles: Angles) -> None:
        self._names = np.array(robots, dtype=object)
        self._stages, self._angles = stages, angles
        self._last_round = -math.inf
        # Each has a row for messages, one for readings and one for outputs.
        self._counts = np.zeros((3, len(robots)))
        self._latest = np.full((3, len(robots)), -math.inf)
        # The same counts, summed, for the rounds whose outputs do not rest on round 0 alone.
        self._under_way = np.zeros(3)
        self._rounds_far = np.zeros(len(robots))

    def add(self, rounds: Integers, packed: Floats) -> None:
        readings, outputs = self._stages.readings(packed), self._stages.outputs(packed)
        had = ~np.isnan([each[:, :, 0] for each in (packed, readings, outputs)])
        self._last_round = rounds[-1]
        self._counts += had.sum(axis=1)
        self._under_way += had[:, rounds > self._stages.lag].sum(axis=(1, 2))
        latest = np.where(had, rounds[:, np.newaxis], -math.inf).max(axis=1)
        self._latest = np.maximum(self._latest, latest)
        self._rounds_far += are_far(readings, self._angles).sum(axis=0)

    @property
    def stale_share(self) -> float:
        messages, _, outputs = self._counts.sum(axis=1)
        return float((messages - outputs) / messages)

    @property
    def have_most_an_output(self) -> bool:
        is_heard, _, has_output = self._lately
        return bool(2 * has_output.sum() > is_heard.sum())

    @property
    def has_lapsed(self) -> bool:
        """Whether some robot ended with no output, or most outputs were stale."""
        messages, _, outputs = self._under_way
        return bool(self.stale() or 2 * outputs < messages)

    def staleness(self) -> str:
        ending = f"; at the end, those of {listing(self.stale())}" if self.stale() else ""
        return f"{self.stale_share:.1%} of the outputs were stale{ending}."

    def remarks(self) -> list[str]:
        """On staleness that fails no check."""
        return [self.staleness()] if self.stale_share and not self.has_lapsed else []

    def missing(self) -> tuple[str, ...]:
        return tuple(self._names[~self._lately[0]])

    def stale(self) -> tuple[str, ...]:
        is_heard, _, has_output = self._lately
        return tuple(self._names[is_heard & ~has_output])

    def without_readings(self) -> tuple[str, ...]:
        """Nobody, if no reading at all is known, as from a bag that has only the outputs."""
        is_heard, has_reading, _ = self._lately
        return tuple(self._names[is_heard & ~has_reading & self._counts[1].any()])

    def outliers(self) -> tuple[str, ...]:
        return tuple(self._names[self._rounds_far > _OFTEN * self._counts[1]])

    @property
    def _lately(self) -> Mask:
        return np.asarray(self._latest > self._last_round - RECENT_ROUNDS)
