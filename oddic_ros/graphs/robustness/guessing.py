"""A quick search for a rift of size 0. One example settles a question; finding none proves nothing.

What remains of any set of robots, once its reachable members have been taken out again and again,
is its *core*. A core and the core of everyone else are such a rift, if each has an anchor.
"""

import time
from collections.abc import Iterator

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.graphs.robustness.rifts import Groups, Question

_ATTEMPTS = 12
_LINKS_IN_ALL_ATTEMPTS = 100_000
_SMOOTHINGS = (3, 20, 150)
_VOTES = 30


def find_rift(question: Question, until: float) -> Groups | None:
    search = _Search(question)
    for guess in search.guesses():
        if time.monotonic() >= until:
            break
        if (first := search.core(guess)) and (second := search.core(search.all_but(first))):
            return first, second
    return None


class _Search:
    def __init__(self, question: Question) -> None:
        self._question = question
        self._count = len(question.links)
        self._in_degrees = np.array([len(heard) for heard in question.links])
        self._listeners = np.repeat(np.arange(self._count), self._in_degrees)
        self._senders = np.array([each for heard in question.links for each in heard], dtype=int)
        self._thresholds = np.array(question.thresholds)
        self._audiences = question.listeners()
        self._random = np.random.default_rng(0)

    def all_but(self, group: frozenset[int]) -> Mask:
        rest = np.ones(self._count, dtype=bool)
        rest[list(group)] = False
        return rest

    def guesses(self) -> Iterator[Mask]:
        is_alone = np.array(self._question.anchors) & (self._thresholds > self._in_degrees)
        for robot in np.flatnonzero(is_alone)[:_ATTEMPTS]:
            yield np.arange(self._count) == robot
        # People and generators tend to number neighbours one after another.
        yield np.arange(self._count) < self._count // 2
        for _ in range(min(_LINKS_IN_ALL_ATTEMPTS // max(len(self._senders), 1) + 1, _ATTEMPTS)):
            values = self._random.normal(size=self._count)
            for steps in _SMOOTHINGS:
                values = self._smoothed(values, steps)
                ordered = np.sort(values)
                for level in (ordered[self._count // 2 - 1], ordered[np.diff(ordered).argmax()]):
                    for side in (values <= level, self._after_votes(values <= level)):
                        yield from (side, ~side)

    def core(self, group: Mask) -> frozenset[int]:
        """Empty unless it has an anchor."""
        spare = self._thresholds - self._heard(~group)
        leaving = np.flatnonzero(group & (spare <= 0)).tolist()
        stays, slack = (group & (spare > 0)).tolist(), spare.tolist()
        for robot in leaving:
            for listener in self._audiences[robot]:
                slack[listener] -= 1
                if stays[listener] and slack[listener] <= 0:
                    stays[listener] = False
                    leaving.append(listener)
        core = frozenset(np.flatnonzero(stays).tolist())
        return core if any(self._question.anchors[robot] for robot in core) else frozenset()

    def _heard(self, values: Floats | Mask) -> Floats:
        return np.bincount(self._listeners, values[self._senders], self._count).astype(float)

    def _smoothed(self, values: Floats, steps: int) -> Floats:
        """Averaging evens out last across the graph's narrowest cut."""
        for _ in range(steps):
            values = values + (values + self._heard(values)) / (self._in_degrees + 1)
            values = (values - values.mean()) / max(float(values.std()), 1e-300)
        return values

    def _after_votes(self, side: Mask) -> Mask:
        """Robots join the side that they mostly hear, while the two sides keep their sizes."""
        side = side.copy()
        for _ in range(_VOTES):
            lead = 2 * self._heard(side) - self._in_degrees
            wish = np.where(side, lead <= 0, lead >= 0)
            movers = [self._random.permutation(np.flatnonzero(wish & s)) for s in (side, ~side)]
            if not (swaps := max(min(map(len, movers)) // 2, int(wish.any()))):
                break
            for each in movers:
                side[each[:swaps]] ^= True
        return side
