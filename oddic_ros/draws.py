"""Random draws that the seed fixes on every host."""

import hashlib

import numpy as np

from oddic_ros.arrays import Floats, Integers


def stream(seed: int, purpose: str) -> "np.random.RandomState":
    """Each purpose has its own stream, so changing the graph leaves the initial values alone.

    RandomState, because NumPy keeps its sequences the same from one version to the next.
    """
    return np.random.RandomState(derived_seed(seed, purpose))


def derived_seed(seed: int, purpose: str) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}/{purpose}".encode()).digest()[:4], "big")


def uniform_at(seed: int, counters: Integers) -> Floats:
    """SplitMix64: any draw can be had directly, and is the same on every host and version."""
    mixed = (counters.astype(np.uint64) + np.uint64(seed << 32)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return np.asarray((mixed >> np.uint64(11)).astype(np.float64) / 2.0**53)


def normal_at(seed: int, counters: Integers) -> Floats:
    """By the Box-Muller transform."""
    radius = np.sqrt(-2 * np.log1p(-uniform_at(seed, 2 * counters)))
    return np.asarray(radius * np.cos(2 * np.pi * uniform_at(seed, 2 * counters + 1)))


def distinct(random: "np.random.RandomState", count: int, below: int) -> list[int]:
    """`count` different numbers from `range(below)`, at a cost linear in `count`."""
    if 2 * count > below:
        return [int(number) for number in random.permutation(below)[:count]]
    drawn: dict[int, None] = {}
    while len(drawn) < count:
        drawn.update(dict.fromkeys(random.randint(below, size=count - len(drawn)).tolist()))
    return list(drawn)
