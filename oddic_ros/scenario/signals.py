"""What the robots' sensors measure, round by round."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.settings import LAST_ROUND, Settings, Vector, setting


class Signal(Settings):
    kind: ClassVar[str]

    @property
    def begins(self) -> int:
        """Before this round, a robot's reading is its initial value."""
        return 0

    def at(self, rounds: Integers) -> Floats:
        """The (rounds, coordinates) values; NaN where there is none."""
        raise NotImplementedError

    def first_value(self) -> Vector | None:
        return tuple(self.at(np.zeros(1, dtype=np.int64))[0].tolist())

    def as_data(self) -> dict[str, Any]:
        return {"type": self.kind, **super().as_data()}


class Constant(Signal):
    kind = "constant"
    value: Vector = setting("The value.", broadcast=True)

    def at(self, rounds: Integers) -> Floats:
        return np.tile(np.array(self.value, dtype=float), (len(rounds), 1))


class Jump(Signal):
    kind = "step"
    before: Vector = setting("The value at first.", (0.0,), broadcast=True)
    after: Vector = setting("The value from then on.", broadcast=True)
    round: int = setting("The first round with the new value.", at_least=0, at_most=LAST_ROUND)

    def at(self, rounds: Integers) -> Floats:
        return np.where(rounds[:, np.newaxis] < self.round, self.before, self.after)


class Ramp(Signal):
    kind = "ramp"
    value: Vector = setting("The value in round 0.", (0.0,), broadcast=True)
    gradient: Vector = setting("The change each round.", broadcast=True)

    def at(self, rounds: Integers) -> Floats:
        return np.asarray(np.outer(rounds, self.gradient) + self.value)


class Sine(Signal):
    kind = "sine"
    centre: Vector = setting("The middle of the wave.", (0.0,), broadcast=True)
    amplitude: Vector = setting("How far it swings to either side.", (1.0,), broadcast=True)
    cycle: float = setting("Rounds from one crest to the next.", 100.0, at_least=1)
    phase: Vector = setting("Radians into the cycle in round 0.", (0.0,), broadcast=True)

    def at(self, rounds: Integers) -> Floats:
        wave = np.sin(math.tau / self.cycle * rounds[:, np.newaxis] + self.phase)
        return np.asarray(wave * self.amplitude + self.centre)


class Table(Signal):
    """Each value holds until the next. An empty one is none."""

    kind = "table"
    dimension: int = setting("The coordinates in a value.")
    rounds: tuple[int, ...] = setting("In rising order.")
    values: tuple[Vector, ...] = setting("One for each of those rounds.")

    @property
    def begins(self) -> int:
        return self.rounds[0] if self.rounds else 0

    @cached_property
    def _arrays(self) -> tuple[Integers, Floats]:
        filled = [value or (math.nan,) * self.dimension for value in ((), *self.values)]
        return np.array(self.rounds, dtype=np.int64), np.array(filled)

    def at(self, rounds: Integers) -> Floats:
        changes, values = self._arrays
        return values[np.searchsorted(changes, rounds, side="right")]

    def first_value(self) -> Vector | None:
        return next(filter(None, self.values), None)

    def as_data(self) -> dict[str, Any]:
        rows = [[number, *value] for number, value in zip(self.rounds, self.values, strict=True)]
        return {"type": self.kind, "rows": rows}


SIGNALS: dict[str, type[Signal]] = {kind.kind: kind for kind in (Constant, Jump, Ramp, Sine, Table)}
