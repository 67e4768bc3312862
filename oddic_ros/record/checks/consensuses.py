"""A recorded run, as one consensus after another. A fleet that tracks began one every round."""

from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus.stages import Stages
from oddic_ros.simulation.block import Block


class Consensuses(NamedTuple):
    """Each array has a row for each step of each consensus, and then an axis of robots."""

    # Two rows' numbers differ by 1 only if the second is one step after the first.
    block: Block
    second_values: Floats
    # The round in which each row was published, and which consensus it is of.
    rounds: Integers
    numbers: Integers
    # Whether the bag has the message. If so, a NaN is a robot that said that it had no value.
    is_known: Mask
    # Whether a robot's rule had no memory yet.
    is_afresh: Mask

    def joins(self) -> Mask:
        """Where a robot had a value, one step after it said that it had none."""
        has_value = ~np.isnan(self.block.states[:, :, 0])
        joins = np.zeros_like(has_value)
        follows = (np.diff(self.block.rounds) == 1)[:, np.newaxis]
        joins[1:] = follows & (self.is_known & ~has_value)[:-1] & has_value[1:]
        return joins


def consensuses_in(block: Block, second_values: Floats, stages: Stages | None) -> Consensuses:
    is_known = ~np.isnan(block.states[:, :, 0])
    if stages is None:
        is_afresh = np.broadcast_to(block.rounds[:, np.newaxis] == 0, is_known.shape)
        return Consensuses(
            block, second_values, block.rounds, 0 * block.rounds, is_known, is_afresh
        )
    began_in = block.rounds[:, np.newaxis] - np.arange(stages.lag + 1)
    rows, steps = np.unravel_index(np.argsort(began_in, axis=None, kind="stable"), began_in.shape)
    numbers = np.unique(began_in[rows, steps], return_inverse=True)[1]
    is_first = ((steps == 0) | (block.rounds[rows] == 0))[:, np.newaxis]
    found = Consensuses(
        Block(numbers * (stages.lag + 2) + steps, stages.unpack(block.states)[rows, :, steps]),
        stages.unpack(second_values)[rows, :, steps],
        block.rounds[rows],
        numbers,
        is_known[rows],
        is_first,
    )
    return found._replace(is_afresh=is_first | found.joins())
