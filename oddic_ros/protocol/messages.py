"""The messages between robots, and everything that can be wrong with one.

A state is `[round, x0, x1, ...]`. Robots that track send `[round, lag, stage 0, ..., stage lag]`.
"""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from oddic_ros.consensus.stages import Stages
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
    WRONG_LAG = "stages of another lag"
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


def parse_stages(data: Sequence[float], stages: Stages) -> State | Fault:
    if len(data) > 2 and data[1] != stages.lag:
        return Fault.WRONG_LAG
    if (parsed := parse_state(data, stages.width)) is not Fault.BAD_VALUE:
        return parsed
    for first in range(2, len(data), stages.dimension):
        stage = data[first : first + stages.dimension]
        if not (is_sound(stage) or all(map(math.isnan, stage))):
            return Fault.BAD_VALUE
    # Tuples that hold one and the same NaN are equal, so a repeat is not taken for a conflict.
    return State(int(data[0]), tuple(math.nan if math.isnan(x) else x for x in data[1:]))


def is_sound(value: Sequence[float]) -> bool:
    # The first test is quick, and nearly always enough. A NaN fails both.
    return math.hypot(*value) <= MAX_MAGNITUDE or all(abs(x) <= MAX_MAGNITUDE for x in value)
