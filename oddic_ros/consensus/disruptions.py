"""The sorts of liar. The files in `liars/` fill them in.

Round 0 carries a disruptor's initial value. It acts from round 1, and the paper's time is
`t = round + 1`.
"""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.circle import Angles, gathered
from oddic_ros.errors import SettingError
from oddic_ros.plugins.origin import Origin, origin_of
from oddic_ros.settings import LAST_ROUND, MAX_MAGNITUDE, Settings, setting

CENTRE = "The middle of the disruption. Default: the midpoint of the initial values."
SCALE = "The size of the disruption. Default: half the range of the initial values."

# From a round and the (fleets, robots, coordinates) values watched, the (fleets, coordinates) lies.
Voice = Callable[[int, Floats], Floats]


class Disruption(Settings):
    """Outside the rounds in which it acts, a disruptor follows the rule."""

    # Registering it sets these two.
    kind: ClassVar[str]
    origin: ClassVar[Origin]
    # The settings whose defaults are worked out from the scenario.
    from_the_fleet: ClassVar[tuple[str, ...]] = ()
    start: int = setting("The first round in which it acts.", 1, at_least=1, at_most=LAST_ROUND)
    stop: int | None = setting(
        "The last round in which it acts.", None, at_most=LAST_ROUND, not_below="start"
    )
    on_for: int | None = setting(
        "Act for this many rounds...", None, at_least=1, at_most=LAST_ROUND
    )
    off_for: int | None = setting(
        "...then pause for this many.", None, at_least=1, at_most=LAST_ROUND
    )

    def _check(self) -> None:
        if (self.on_for is None) != (self.off_for is None):
            raise SettingError("on_for", "on_for and off_for go together; give both")

    @property
    def ignores_the_rule(self) -> bool:
        """Whether it never publishes a value that the rule gave."""
        return False

    @property
    def can_fall_silent(self) -> bool:
        return False

    def check_against(self, _compliant: Collection[str], /) -> None:
        """Raise SettingError if its settings do not suit a fleet with these compliant robots."""

    def acts_in(self, rounds: Any) -> Any:
        """For one round, or an array of them."""
        on, off = self.on_for or 1, self.off_for or 0
        is_within = (rounds >= self.start) & (rounds <= (self.stop or math.inf))
        return is_within & ((rounds - self.start) % (on + off) < on)

    def is_silent_in(self, _round_number: int, /) -> bool:
        return False


class Truthful(Disruption):
    """It lies about its body alone, so its values are always the rule's."""

    kind, origin = "truthful", origin_of(Disruption, "lie")

    def acts_in(self, rounds: Any) -> Any:
        return rounds < 0


class Signal(Disruption):
    """Its value depends on the round alone, so a restarted disruptor carries on in step."""

    @property
    def ignores_the_rule(self) -> bool:
        return (self.start, self.stop, self.on_for) == (1, None, None)

    def published(self, rounds: Integers) -> Floats:
        """The (rounds, coordinates) values of these rounds, or a row of each round's stages."""
        return np.clip(self._at(rounds[:, np.newaxis] + 1), -MAX_MAGNITUDE, MAX_MAGNITUDE)

    def _at(self, t: Integers) -> Floats:
        raise NotImplementedError


class Attack(Disruption):
    """Waits for the compliant robots' values of a round before it publishes its own for that round.

    Liars of one kind hear the same and compute the same, so they collude without a word.
    """

    def watched(self, compliant: Sequence[str]) -> Sequence[str]:
        return compliant

    def voice_among(self, angles: Angles) -> Voice:
        """It sees the fleet's angles side by side, so that its highest is the end of their arc."""
        voice = self.new_voice()
        return lambda round_number, fleets: voice(round_number, gathered(fleets, angles))

    def new_voice(self) -> Voice:
        """One is made for each run, as a liar may remember."""
        return self._published

    def _published(self, round_number: int, fleet: Floats) -> Floats:
        return np.clip(
            self._lie(round_number, np.sort(fleet, axis=-2)), -MAX_MAGNITUDE, MAX_MAGNITUDE
        )

    def _lie(self, round_number: int, ordered: Floats, /) -> Floats:
        raise NotImplementedError


def quantile(ordered: Floats, share: float) -> Floats:
    below, part = divmod(share * (ordered.shape[-2] - 1), 1)
    low, high = ordered[..., int(below), :], ordered[..., int(below) + (part > 0), :]
    return np.asarray(low + part * (high - low))
