"""The state message, `[round, x0, x1, ...]`, and everything that can be wrong with one."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from oddic_ros.settings import MAX_MAGNITUDE, Vector

# Beyond this, a double no longer holds every whole number.
MAX_ROUND = 2**53


class State(NamedTuple):
    round: int
    value: Vector

    def as_data(self) -> list[float]:
        return [float(self.round), *self.value]


class Fault(Enum):
    """Why a peer's message was dropped. These are counted, never raised."""

    WRONG_LENGTH = "a state of the wrong length"
    BAD_ROUND = "a round that is not a whole number from 0 up"
    BAD_VALUE = "a value that is not finite, or is large enough to overflow"
    CONFLICT = "a second, different value for one round"
    FLOOD = "far more messages than there are rounds"


def parse_state(data: Sequence[float], dimension: int) -> State | Fault:
    if len(data) != dimension + 1:
        return Fault.WRONG_LENGTH
    round_number = data[0]
    if not 0 <= round_number < MAX_ROUND or round_number % 1:
        return Fault.BAD_ROUND
    value = tuple(data[1:])
    return State(int(round_number), value) if is_sound(value) else Fault.BAD_VALUE


def is_sound(value: Sequence[float]) -> bool:
    # A NaN spreads to the sum, though `max` may pass over it.
    return max(map(abs, value), default=0) <= MAX_MAGNITUDE and not math.isnan(sum(value))
