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
    # Where a robot had a value, one step after it said that it had none.
    joins: Mask
    # Whether a robot's rule had no memory yet.
    is_afresh: Mask
    # Whether a value came of a proposal or a restart, and not of a step.
    is_exempt: Mask


def consensuses_in(
    block: Block, second_values: Floats, stages: Stages | None, exempt: Mask | None = None
) -> Consensuses:
    is_known, published_in = ~np.isnan(block.states[:, :, 0]), block.rounds
    exempt = np.zeros_like(is_known) if exempt is None else exempt
    numbers, is_first = 0 * published_in, published_in == 0
    if stages:
        began_in = published_in[:, np.newaxis] - np.arange(stages.lag + 1)
        order = np.argsort(began_in, axis=None, kind="stable")
        rows, steps = np.unravel_index(order, began_in.shape)
        numbers = np.unique(began_in[rows, steps], return_inverse=True)[1]
        is_known, published_in, exempt = is_known[rows], published_in[rows], exempt[rows]
        block = Block(
            numbers * (stages.lag + 2) + steps, stages.unpack(block.states)[rows, :, steps]
        )
        second_values = stages.unpack(second_values)[rows, :, steps]
        is_first = is_first[rows] | (steps == 0)
    has_value, joins = ~np.isnan(block.states[:, :, 0]), np.zeros_like(is_known)
    follows = (np.diff(block.rounds) == 1)[:, np.newaxis]
    joins[1:] = follows & (is_known & ~has_value)[:-1] & has_value[1:]
    is_afresh = is_first[:, np.newaxis] | joins
    return Consensuses(
        block, second_values, published_in, numbers, is_known, joins & ~exempt, is_afresh, exempt
    )
