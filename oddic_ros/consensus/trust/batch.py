"""`oddic_trust` for any number of robots and coordinates at once."""

import copy

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.method import Step
from oddic_ros.consensus.rules.oddic import HAMPEL_LIMIT
from oddic_ros.consensus.trust import tuning


class BatchMemory:
    """The neighbours must keep their order from round to round."""

    def __init__(self, own: Floats, heard: Floats) -> None:
        self._rounds = 0
        self._low, self._high = own, own
        self._heard = heard
        self._steps = self._pace = np.zeros(heard.shape)
        self._distrusted_for = self._ignored_for = np.zeros(heard.shape)

    def repeated(self, times: int) -> "BatchMemory":
        twin = copy.copy(self)
        arrays = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        vars(twin).update({name: each.repeat(times, axis=-2) for name, each in arrays.items()})
        return twin

    def step(self, own: Floats, heard: Floats, present: Mask, learning_rate: float) -> Step:
        self._widen_span(own, heard)
        gaps, moves = heard - own, heard - self._heard
        distances, steps = np.abs(gaps), np.abs(moves)
        is_calm = self._judge(own, gaps, moves, present, learning_rate)
        trusted = (self._distrusted_for == 0) & present
        kept = _near_median_of(own, heard, trusted | ~trusted.any(axis=0))
        pulls = (
            trusted
            & is_calm
            & (self._ignored_for == 0)
            & (self._rounds >= tuning.SETTLING_IN_ROUNDS)
        )
        earned = np.minimum(tuning.PULL_FOR_EACH_STEP * steps, distances) / np.where(
            distances, distances, 1
        )
        weights = np.where(kept, 1.0, pulls * earned)
        shift = columns.total(weights * gaps) / np.maximum(columns.total(weights), 1.0)
        self._heard, self._steps = heard, steps
        self._rounds += 1
        value = np.clip(own + learning_rate * shift, self._low, self._high)
        return Step(value, heard, weights > 0, 1 - self._distrusted_for / tuning.ROUNDS_DISTRUSTED)

    def _widen_span(self, own: Floats, heard: Floats) -> None:
        """A strict minority of liars can put neither middle value out of the compliant range."""
        ordered, count = columns.sort(heard), len(heard)
        self._low = np.minimum(np.minimum(self._low, own), ordered[(count - 1) // 2])
        self._high = np.maximum(np.maximum(self._high, own), ordered[count // 2])

    def _judge(
        self, own: Floats, gaps: Floats, moves: Floats, present: Mask, learning_rate: float
    ) -> Mask:
        """Update each neighbour's standing, and say whose step was of an ordinary size."""
        steps, distances = np.abs(moves), np.abs(gaps)
        tiny = tuning.RESOLUTION * (self._high - self._low) + tuning.ROUNDING * np.abs(own)
        is_aloof = present & (steps == 0) & (distances > tuning.APART * tiny)
        is_aloof &= (2 * is_aloof.sum(axis=0) <= len(steps)) & (self._rounds > 0)

        self._pace = (self._pace + steps) / 2
        peers = present & ~is_aloof
        # The lower third, because a robot may hear as many restless liars as compliant robots.
        usual_pace = _ranked(
            _sorted_among(self._pace, peers), np.maximum(peers.sum(axis=0) - 1, 0) // 3
        )
        is_calm = steps <= tuning.RESTLESS * np.maximum(usual_pace, tiny)

        # A robot that has restarted or repented comes in with large steps, and that is no offence.
        earlier_gaps = gaps - moves
        is_joining = (np.sign(gaps) == np.sign(earlier_gaps)) & (
            distances < (1 - learning_rate / 2) * np.abs(earlier_gaps)
        )
        is_judged = self._rounds >= tuning.SETTLING_IN_ROUNDS
        offends = ~is_calm & ~is_joining & present & is_judged
        retreats = (moves * np.sign(gaps) > 0) & (steps >= tuning.SLOWING * self._steps) & is_judged
        dawdles = (steps > 0) & (steps < tuning.LEAST_EFFORT * learning_rate * distances)
        self._distrusted_for = np.where(
            offends, tuning.ROUNDS_DISTRUSTED, np.maximum(self._distrusted_for - 1, is_aloof)
        )
        self._ignored_for = np.where(
            retreats | dawdles, tuning.ROUNDS_IGNORED, np.maximum(self._ignored_for - 1, 0)
        )
        return np.asarray(is_calm)


def _near_median_of(own: Floats, heard: Floats, among: Mask) -> Mask:
    """ODDI-C's filter, where each column has its own neighbours."""
    count = among.sum(axis=0)

    def median(values: Floats) -> Floats:
        ordered = _sorted_among(values, among)
        return np.asarray((_ranked(ordered, (count - 1) // 2) + _ranked(ordered, count // 2)) * 0.5)

    middle = median(heard)
    deviations = np.abs(heard - middle)
    radius = np.minimum(np.abs(own - middle), HAMPEL_LIMIT * median(deviations))
    return np.asarray(among & (deviations <= radius))


def _sorted_among(values: Floats, among: Mask) -> Floats:
    return columns.sort(np.where(among, values, np.inf))


def _ranked(ordered: Floats, ranks: Integers) -> Floats:
    picked = ordered.reshape(len(ordered), -1)[ranks.ravel(), np.arange(ranks.size)]
    return np.asarray(picked.reshape(ranks.shape))
