"""Publishes a list of values, such as those of a recorded liar."""

import math
from functools import cached_property

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.disruptions import Signal
from oddic_ros.consensus.registry import register_liar
from oddic_ros.errors import SettingError
from oddic_ros.settings import Vector, setting


@register_liar("replay")
class Replay(Signal):
    values: tuple[Vector, ...] = setting("Round 1 onward; the last value then repeats.", gaps=True)
    silent: tuple[int, ...] | None = setting("Rounds in which it publishes nothing.", None)
    stages: int | None = setting(
        "The values to a round, one for each stage; [] follows the rule.", None, at_least=2
    )

    def _check(self) -> None:
        super()._check()
        if len(self.values) % (self.stages or 1):
            raise SettingError("values", f"write {self.stages} for each round, one for each stage")
        if not (any if self.stages else all)(self.values):
            raise SettingError("values", "[] stands only for one of the stages; write a value")

    @classmethod
    def of(cls, told: Floats, silent: Integers, start: int = 1) -> "Replay":
        """From the (rounds, stages, coordinates) values of round 0 onward."""
        rows = told[min(len(told) - 1, 1) :].reshape(-1, told.shape[-1]).tolist()
        values = [() if math.isnan(each[0]) else tuple(each) for each in rows]
        if not any(values):
            # It never had a value, which one that is silent says as well.
            return cls(values=((0.0,) * told.shape[-1],), silent=tuple(range(1, len(told) + 1)))
        stages = told.shape[1] if told.shape[1] > 1 else None
        return cls(
            values=tuple(values), silent=tuple(silent.tolist()) or None, stages=stages, start=start
        )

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
        gap = (math.nan,) * max(map(len, self.values))
        rows = np.array([each or gap for each in self.values], dtype=float)
        return rows.reshape(len(rows) // (self.stages or 1), -1)

    def _at(self, t: Integers) -> Floats:
        return self._table[np.clip(t[:, 0] - 2, 0, len(self._table) - 1)]
