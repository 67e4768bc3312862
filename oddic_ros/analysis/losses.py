"""The ways in which a robot may have lost its neighbours' values, fewest losses first."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from math import comb

import numpy as np

from oddic_ros.arrays import Integers

_MOST_PATTERNS = 30_000


@cache
def loss_patterns(neighbours: int, options: int) -> list[tuple[int, Integers]]:
    """Which option each neighbour takes, for ever more losses, as far as the budget goes."""
    stages, budget = [], _MOST_PATTERNS
    for losses in range(neighbours + 1):
        # Once every replacement is too many to try, try only the commonest, then only absence.
        for kinds in (options, 3, 2):
            if (count := comb(neighbours, losses) * (kinds - 1) ** losses) <= budget // 2:
                budget -= count
                stages.append(
                    (losses, np.array(list(_choices(neighbours, losses, kinds)), np.int64))
                )
                break
    return stages


def _choices(neighbours: int, losses: int, kinds: int) -> Iterator[list[int]]:
    for lost in combinations(range(neighbours), losses):
        for replacements in product(range(1, kinds), repeat=losses):
            chosen = dict(zip(lost, replacements, strict=True))
            yield [chosen.get(neighbour, 0) for neighbour in range(neighbours)]
