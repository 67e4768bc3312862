"""The form in which every kind of run hands its states over to be recorded."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers


class Block(NamedTuple):
    """Some rounds, in rising order. NaN marks a state that was never seen."""

    rounds: Integers
    states: Floats  # (rounds, robots, coordinates)
    times: Floats | None = None  # (rounds, robots): when each state was seen, in seconds

    def part(self, rows: slice | Integers) -> "Block":
        times = None if self.times is None else self.times[rows]
        return Block(self.rounds[rows], self.states[rows], times)


def join(blocks: Sequence[Block]) -> Block:
    times = [block.times for block in blocks if block.times is not None]
    return Block(
        np.concatenate([block.rounds for block in blocks]),
        np.concatenate([block.states for block in blocks]),
        np.concatenate(times) if len(times) == len(blocks) else None,
    )
