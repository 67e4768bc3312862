"""A user's liar. It hears every compliant robot, and is asked about one fleet at a time."""

from collections import defaultdict
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.disruptions import Attack, Voice
from oddic_ros.plugins.given import Given
from oddic_ros.plugins.signature import Signature
from oddic_ros.settings import describe


class _OwnLiar(Attack):
    _given: ClassVar[Given]
    _signature: ClassVar[Signature["_OwnLiar"]]

    def _check(self) -> None:
        super()._check()
        self._make()

    def new_voice(self) -> Voice:
        culprit, by_fleet = self._given.culprit, defaultdict[int, Any](self._make)

        def lie(made: Any, round_number: int, fleet: Floats) -> Floats:
            result = culprit.call(self._given.function_of(made), round_number, fleet.copy())
            is_number = fleet.shape[1] == 1 and isinstance(result, int | float | np.number)
            shape = fleet.shape[1:]
            return culprit.shaped([result] if is_number else result, shape, "(coordinates,)")

        def voice(round_number: int, fleets: Floats) -> Floats:
            lies = [lie(by_fleet[i], round_number, fleet) for i, fleet in enumerate(fleets)]
            return culprit.sound(np.array(lies))

        return voice

    def _make(self) -> Any:
        return self._given.make(self._signature.arguments(self))


def own_liar(given: Given) -> type[Attack]:
    signature = Signature(given.culprit.title, given.settings, _OwnLiar)
    kind = signature.settings
    kind._given, kind._signature = given, signature
    if (seed := describe(kind).get("seed")) and seed.default is None:
        kind.from_the_fleet = ("seed",)
    return kind
