"""Disruptors that listen, for testing one's own fleet.

Each waits for the compliant robots' values of a round before it publishes its own for that round.
Liars of one kind hear the same and compute the same, so they collude without a word.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.rules.oddic import HAMPEL_LIMIT
from oddic_ros.settings import MAX_MAGNITUDE, Vector, setting

_SIDES = ("above", "below")


@dataclass(frozen=True, kw_only=True)
class Attack(Disruption):
    def watched(self, compliant: Sequence[str]) -> Sequence[str]:
        return compliant

    def published(self, round_number: int, fleet: Floats) -> Floats:
        """From (..., robots, coordinates) values of those watched, the (..., coordinates) lie."""
        return np.clip(
            self._lie(round_number, np.sort(fleet, axis=-2)), -MAX_MAGNITUDE, MAX_MAGNITUDE
        )

    def _lie(self, round_number: int, ordered: Floats, /) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Inside(Attack):
    """Just inside the filter that ODDI-C would give a robot which heard the whole fleet."""

    kind = "inside"
    share: float = setting(
        "The share of robots whose filter it stays inside.", 0.5, above=0, at_most=1
    )

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        middle = _quantile(ordered, 0.5)
        distances = np.sort(np.abs(ordered - middle[..., np.newaxis, :]), axis=-2)
        radius = np.minimum(
            _quantile(distances, 1 - self.share), HAMPEL_LIMIT * _quantile(distances, 0.5)
        )
        return np.asarray(middle + 0.99 * radius)


@dataclass(frozen=True, kw_only=True)
class Maximum(Attack):
    kind = "maximum"

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return ordered[..., -1, :]


@dataclass(frozen=True, kw_only=True)
class Split(Attack):
    """Sits in the middle of the upper or the lower half of the fleet."""

    kind = "split"
    side: str = setting("Default: the side on which its listeners start.", choices=_SIDES)

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return _quantile(ordered, 0.75 if self.side == "above" else 0.25)


@dataclass(frozen=True, kw_only=True)
class Copy(Attack):
    kind = "copy"
    robot: str = setting("Whom to copy. Default: the compliant robot that starts highest.")

    def watched(self, _compliant: Sequence[str]) -> Sequence[str]:
        return (self.robot,)

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return ordered[..., 0, :]


@dataclass(frozen=True, kw_only=True)
class Deviation(Attack):
    kind = "deviation"
    multiple: float = setting("Standard deviations above the compliant mean.", 1.5)

    def _lie(self, _round_number: int, ordered: Floats, /) -> Floats:
        return np.asarray(ordered.mean(axis=-2) + self.multiple * ordered.std(axis=-2))


@dataclass(frozen=True, kw_only=True)
class Creep(Attack):
    """Starts at the compliant median, and leads it by a little more each round."""

    kind = "creep"
    rate: Vector = setting(
        "The lead gained each round. Default: a 1000th of the scale.", broadcast=True
    )

    def _lie(self, round_number: int, ordered: Floats, /) -> Floats:
        return np.asarray(
            _quantile(ordered, 0.5) + np.array(self.rate) * (round_number - self.start + 1)
        )


def _quantile(ordered: Floats, share: float) -> Floats:
    below, part = divmod(share * (ordered.shape[-2] - 1), 1)
    low, high = ordered[..., int(below), :], ordered[..., int(below) + (part > 0), :]
    return np.asarray(low + part * (high - low))
