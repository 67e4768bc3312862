"""Whether the output of a fleet that tracks kept to what its sound sensors read."""

from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.errors import listing
from oddic_ros.record.checks.availability import Availability
from oddic_ros.record.checks.tracking_series import TrackingFigures
from oddic_ros.record.verdict import Check


class Following:
    def __init__(self, angles: Angles) -> None:
        # The robots that seem never to have heard their sensors.
        self.unread: Sequence[str] = ()
        self._angles = angles
        self._rounds = self._rounds_judged = 0
        self._furthest, self._furthest_in = 0.0, 0

    def observe(self, rounds: Integers, outputs: Floats, sound: Floats, slack: Floats) -> None:
        """The outputs' median may be `slack` beyond the range of the `sound` readings."""
        angles, sound = self._angles, circle.gathered(sound, self._angles)
        low, high = np.fmin.reduce(sound, axis=1), np.fmax.reduce(sound, axis=1)
        offsets = circle.wrapped(metric.middle(outputs, angles) - (low + high) / 2, angles)
        beyond = (np.abs(offsets) - (high - low) / 2).max(axis=1)
        self._rounds += len(rounds)
        self._rounds_judged += int((~np.isnan(beyond)).sum())
        strays = np.where(beyond > slack, beyond, 0.0)
        if strays.max(initial=0.0) > self._furthest:
            self._furthest, self._furthest_in = float(strays.max()), int(rounds[strays.argmax()])

    def check(self, figures: TrackingFigures, availability: Availability, slack: float) -> Check:
        """This `slack` holds for every round, as a few noisy readings can coincide by chance."""
        if self._furthest > slack:
            sentence = (
                "The fleet strayed from the sound sensors' readings by as much as "
                f"{self._furthest:.3g}, in round {self._furthest_in}."
            )
            return Check("followed", "failed", sentence)
        if availability.has_lapsed:
            return Check("followed", "failed", availability.staleness())
        if self.unread:
            sentence = f"{listing(self.unread)} still read their initial values; check the sensors."
            return Check("followed", "unknown", sentence)
        if 2 * self._rounds_judged <= self._rounds:
            if self._rounds:
                why = "most rounds lack a sound reading"
            else:
                why = f"the record holds no reading from {figures.lag} rounds back"
            return Check("followed", "unknown", f"Whether the fleet followed is not known: {why}.")
        truth = "the signal" if figures.error_against == "signal" else "the readings' median"
        sentence = (
            f"The error against {truth} was {figures.error or 0:.3g}, or "
            f"{figures.error_less_lag or 0:.3g} without the lag."
        )
        return Check("followed", "passed", sentence)
