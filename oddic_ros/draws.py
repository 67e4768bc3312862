"""Random draws that the seed fixes on every host."""

import hashlib

import numpy as np


def stream(seed: int, purpose: str) -> "np.random.RandomState":
    """Each purpose has its own stream, so changing the graph leaves the initial values alone.

    RandomState, because NumPy keeps its sequences the same from one version to the next.
    """
    return np.random.RandomState(derived_seed(seed, purpose))


def derived_seed(seed: int, purpose: str) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}/{purpose}".encode()).digest()[:4], "big")


def distinct(random: "np.random.RandomState", count: int, below: int) -> list[int]:
    """`count` different numbers from `range(below)`, at a cost linear in `count`."""
    if 2 * count > below:
        return [int(number) for number in random.permutation(below)[:count]]
    drawn: dict[int, None] = {}
    while len(drawn) < count:
        drawn.update(dict.fromkeys(random.randint(below, size=count - len(drawn)).tolist()))
    return list(drawn)
