"""Disruptors that ignore the fleet: the paper's three, a constant, a replay and a crash.

Round 0 carries a disruptor's initial value. It acts from round 1, and the paper's time is
`t = round + 1`. A value depends on the round alone, so a restarted disruptor carries on in step.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.errors import SettingError
from oddic_ros.settings import MAX_MAGNITUDE, Settings, Vector, require_order, setting

_LAST_ROUND = 10**12
_NOISE_REACH = 0.9
_CENTRE = "The middle of the disruption. Default: the midpoint of the initial values."
_SCALE = "The size of the disruption. Default: half the range of the initial values."


@dataclass(frozen=True, kw_only=True)
class Disruption(Settings):
    """Outside the rounds in which it acts, a disruptor follows the rule."""

    kind: ClassVar[str]
    start: int = setting("The first round in which it acts.", 1, at_least=1, at_most=_LAST_ROUND)
    stop: int | None = setting("The last round in which it acts.", None, at_most=_LAST_ROUND)
    on_for: int | None = setting(
        "Act for this many rounds...", None, at_least=1, at_most=_LAST_ROUND
    )
    off_for: int | None = setting(
        "...then pause for this many.", None, at_least=1, at_most=_LAST_ROUND
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_order(self, "start", "stop")
        if (self.on_for is None) != (self.off_for is None):
            raise SettingError("on_for", "on_for and off_for go together; give both")

    @property
    def never_behaves(self) -> bool:
        return (self.start, self.stop, self.on_for) == (1, None, None)

    def acts_in(self, rounds: Any) -> Any:
        """For one round, or an array of them."""
        on, off = self.on_for or 1, self.off_for or 0
        is_within = (rounds >= self.start) & (rounds <= (self.stop or math.inf))
        return is_within & ((rounds - self.start) % (on + off) < on)


@dataclass(frozen=True, kw_only=True)
class Crash(Disruption):
    """Publishes nothing while it acts."""

    kind = "crash"


@dataclass(frozen=True, kw_only=True)
class Signal(Disruption):
    """A disruption that can be computed without hearing anybody."""

    def published(self, rounds: Integers) -> Floats:
        """The (rounds, coordinates) values published in these rounds."""
        return np.clip(self._at(rounds[:, np.newaxis] + 1), -MAX_MAGNITUDE, MAX_MAGNITUDE)

    def _at(self, t: Integers) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Sine(Signal):
    kind = "sine"
    centre: Vector = setting(_CENTRE, broadcast=True)
    scale: Vector = setting(_SCALE, broadcast=True)
    amplitude: float = setting("The paper's A, as a share of the scale.", 0.5)
    frequency: float = setting("The paper's omega, in radians a round.", 0.3)
    phase: float = setting("The paper's s_x, in radians.", 0.0)
    offset: float = setting("The paper's s_y, added to the centre.", 0.0)

    def _at(self, t: Integers) -> Floats:
        wave = np.sin(self.frequency * t + self.phase)
        swing: Floats = self.amplitude * np.array(self.scale) * wave
        return np.asarray(np.array(self.centre) + self.offset + swing)


@dataclass(frozen=True, kw_only=True)
class Linear(Signal):
    kind = "linear"
    centre: Vector = setting(_CENTRE, broadcast=True)
    gradient: Vector = setting("The paper's m: the change each round.", (0.1,), broadcast=True)

    def _at(self, t: Integers) -> Floats:
        drift: Floats = np.array(self.gradient) * t
        return drift + self.centre


@dataclass(frozen=True, kw_only=True)
class Noise(Signal):
    kind = "noise"
    centre: Vector = setting(_CENTRE, broadcast=True)
    scale: Vector = setting(_SCALE, broadcast=True)
    side: str = setting(
        "Above the centre, below it, or one of the two drawn once.",
        "above",
        choices=("above", "below", "random"),
    )
    seed: int = setting("Default: drawn from the scenario's seed.", at_least=0, at_most=2**32 - 1)

    def _at(self, t: Integers) -> Floats:
        dimension = len(self.centre)
        draws = _uniform(self.seed, t * dimension + np.arange(dimension))
        heads = _uniform(self.seed, np.zeros(1, dtype=np.int64))[0] < 0.5
        sign = -1 if self.side == "below" or (self.side == "random" and heads) else 1
        reach: Floats = sign * _NOISE_REACH * np.array(self.scale)
        return reach * draws + self.centre


@dataclass(frozen=True, kw_only=True)
class Constant(Signal):
    kind = "constant"
    value: Vector = setting("The value held. Default: its initial value.")

    def _at(self, t: Integers) -> Floats:
        return np.tile(np.array(self.value, dtype=float), (len(t), 1))


@dataclass(frozen=True, kw_only=True)
class Replay(Signal):
    kind = "replay"
    values: tuple[Vector, ...] = setting("Round 1 onward; the last value then repeats.")

    @cached_property
    def _table(self) -> Floats:
        return np.array(self.values, dtype=float)

    def _at(self, t: Integers) -> Floats:
        return self._table[np.clip(t[:, 0] - 2, 0, len(self._table) - 1)]


def _uniform(seed: int, counters: Integers) -> Floats:
    """SplitMix64: any draw can be had directly, and is the same on every host and version."""
    mixed = (counters.astype(np.uint64) + np.uint64(seed << 32)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return np.asarray((mixed >> np.uint64(11)).astype(np.float64) / 2.0**53)
