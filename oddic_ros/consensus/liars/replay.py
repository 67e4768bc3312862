"""Publishes a list of values, such as those of a recorded liar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.settings import Vector, setting


@register_liar("replay")
@dataclass(frozen=True, kw_only=True)
class Replay(Signal):
    values: tuple[Vector, ...] = setting("Round 1 onward; the last value then repeats.")
    silent: tuple[int, ...] | None = setting("Rounds in which it publishes nothing.", None)

    @property
    def can_fall_silent(self) -> bool:
        return bool(self.silent)

    def is_silent_in(self, round_number: int, /) -> bool:
        return round_number in self._silent_rounds and bool(self.acts_in(round_number))

    @cached_property
    def _silent_rounds(self) -> frozenset[int]:
        return frozenset(self.silent or ())

    @cached_property
    def _table(self) -> Floats:
        return np.array(self.values, dtype=float)

    def _at(self, t: Integers) -> Floats:
        return self._table[np.clip(t[:, 0] - 2, 0, len(self._table) - 1)]
