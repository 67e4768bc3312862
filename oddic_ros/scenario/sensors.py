"""What each robot reads of its signal. A reading depends on the round alone, on any host."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.errors import SettingError
from oddic_ros.protocol.readings import Script
from oddic_ros.scenario.signals import Signal
from oddic_ros.settings import LAST_ROUND, MAX_MAGNITUDE, Settings, Vector, setting

NOISE = "The standard deviation of the noise, which is drawn anew each round."
_ROUNDS_AT_ONCE = 64


class Errors(Settings):
    bias: Vector = setting("Added to every reading.", broadcast=True)
    noise: Vector = setting(NOISE, broadcast=True, at_least=0)
    seed: int = setting("Default: drawn from the scenario's seed.", at_least=0, at_most=2**32 - 1)
    fault: str | None = setting(
        "It gives no reading, or keeps giving the same.", None, choices=("silent", "frozen")
    )
    start: int | None = setting("The fault's first round.", None, at_least=0, at_most=LAST_ROUND)
    stop: int | None = setting("Its last.", None, at_least=0, at_most=LAST_ROUND, not_below="start")

    def _check(self) -> None:
        for key in ("start", "stop"):
            if getattr(self, key) is not None and not self.fault:
                raise SettingError(
                    key, "only times a fault; add `fault: silent` or `fault: frozen`"
                )

    def is_faulty(self, rounds: Integers) -> Mask:
        last = math.inf if self.stop is None else self.stop
        return (rounds >= (self.start or 0)) & (rounds <= last) & (self.fault is not None)


@dataclass(frozen=True)
class Sensor:
    signal: Signal
    errors: Errors

    def read(self, rounds: Integers, initial: Vector) -> Floats:
        """The (rounds, coordinates) readings; NaN where there is none."""
        errors, start = self.errors, self.errors.start or 0
        is_faulty = errors.is_faulty(rounds)
        if errors.fault == "frozen":
            rounds = np.where(is_faulty, start, rounds)
        readings = self._spoilt(self.signal.at(rounds), rounds)
        readings[rounds < self.signal.begins] = initial
        if errors.fault == "silent":
            readings[is_faulty] = np.nan
        return readings

    def first_reading(self) -> Vector | None:
        """Were there no fault."""
        if (value := self.signal.first_value()) is None:
            return None
        return tuple(self._spoilt(np.array([value]), np.array([self.signal.begins]))[0].tolist())

    def script(self, initial: Vector) -> Script:
        @lru_cache(maxsize=1)
        def page(number: int) -> list[list[float]]:
            rounds = number * _ROUNDS_AT_ONCE + np.arange(_ROUNDS_AT_ONCE)
            return list(self.read(rounds, initial).tolist())

        def reading(round_number: int) -> Vector | None:
            value = page(round_number // _ROUNDS_AT_ONCE)[round_number % _ROUNDS_AT_ONCE]
            return None if math.isnan(value[0]) else tuple(value)

        return reading

    def as_data(self, shared: Signal | None = None) -> dict[str, Any]:
        own = {} if self.signal == shared else {"signal": self.signal.as_data()}
        return {**self.errors.as_data(), **own}

    def _spoilt(self, values: Floats, rounds: Integers) -> Floats:
        errors, dimension = self.errors, values.shape[1]
        noise = draws.normal_at(
            errors.seed, rounds[:, np.newaxis] * dimension + np.arange(dimension)
        )
        return np.clip(values + errors.bias + noise * errors.noise, -MAX_MAGNITUDE, MAX_MAGNITUDE)


@dataclass(frozen=True)
class Sensing:
    sensors: Mapping[str, Sensor]
    # The truth, if one signal is there for all to measure.
    signal: Signal | None = None
    # The errors that all sensors have, by key; and the robots whose sensors were given others.
    usual: Mapping[str, Vector] = field(default_factory=dict)
    singled_out: tuple[str, ...] = ()

    def is_broken(self, robot: str, rounds: Integers) -> Mask:
        return self.sensors[robot].errors.is_faulty(rounds) | (robot in self.singled_out)

    def as_data(self) -> dict[str, Any]:
        sensors = {name: each.as_data(self.signal) for name, each in self.sensors.items()}
        signal = {"signal": self.signal.as_data()} if self.signal else {}
        return {**signal, **self.usual, "sensors": sensors}
