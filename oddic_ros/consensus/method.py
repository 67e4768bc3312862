"""What a rule must do, and what it may say of itself. The files in `rules/` fill this in.

`own` is (robots, coordinates) and `heard` is (neighbours, robots, coordinates), so the same code
steps one robot or a million.
"""

from collections.abc import Collection, Sequence
from itertools import compress
from typing import NamedTuple, Protocol

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.settings import Settings, setting


class SharedSettings(Settings):
    """A rule takes those that it names and ignores the rest, so any scenario suits any rule."""

    learning_rate: float = setting(
        "Share of the way to its target that a step covers.", 0.5, above=0, at_most=1
    )
    max_faults: int | None = setting(
        "The most liars to withstand, for a rule that must be told.", None, at_least=0
    )
    min_neighbours: int = setting(
        "The median-based rules hold still with fewer in-neighbours than this.", 3, at_least=1
    )


class Step(NamedTuple):
    value: Floats
    # The values the rule chose among, and which of them it kept.
    candidates: Floats | None = None
    keep: Mask | None = None
    # For a rule that remembers: how far it trusts each neighbour in each coordinate.
    trust: Floats | None = None
    # The neighbours' values as the rule got them, if that is not as they were sent.
    heard: Floats | None = None

    def least_trust(self) -> list[float]:
        """In each neighbour, if the rule has a notion of it."""
        return [] if self.trust is None else list(self.trust.min(axis=(1, 2)).tolist())

    def filtered(self, heard: Sequence[Sequence[float]]) -> list[bool]:
        """For each neighbour of the last robot, whether any of its coordinates was left out."""
        if self.candidates is None or self.keep is None:
            return [False] * len(heard)
        by_coordinate = zip(
            self.candidates[:, -1].T.tolist(), self.keep[:, -1].T.tolist(), strict=True
        )
        kept = [set(compress(values, keep)) for values, keep in by_coordinate]
        given = heard if self.heard is None else self.heard[:, -1].tolist()
        return [not all(map(set.__contains__, kept, value)) for value in given]


NO_STEP = Step(np.empty(0))


class OneCoordinate(Protocol):
    """A rule on plain floats, for one coordinate of one robot. It gives the bits of `step`."""

    @property
    def trust(self) -> Sequence[float]:
        """As in `Step`, or empty."""

    def step_one(
        self, own: float, heard: list[float], missing: Sequence[bool], /
    ) -> tuple[float, list[float]]:
        """The next value, and those that were kept."""


class Method:
    """One is made for each group of robots, from the settings that its constructor names."""

    title: str
    remembers = False
    # The numbers of coordinates that it can serve. Empty means any.
    dimensions: Collection[int] = ()
    # Whether groups stay apart when each hears no more outsiders than the rule withstands liars.
    can_split = False
    # Whether a robot keeps still between two halves of its neighbours.
    holds_at_a_tie = False
    # What voids its guarantee, to follow "this robot will hear".
    too_many_liars = "a liar"

    @property
    def fewest_neighbours(self) -> int:
        """The smallest in-degree at which a robot can move."""
        return 1

    def liars_withstood(self, _in_degree: int, /) -> int:
        """The most lying in-neighbours that cannot take a robot out of the compliant range."""
        return 0

    def warnings(self) -> list[str]:
        """About its settings."""
        return []

    def doubt(self, _in_degree: int, /) -> str | None:
        """About robots that can move with so many neighbours, to follow their names."""
        return None

    def step(self, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        """In `heard`, the robot's own value already stands in for each that is missing."""
        raise NotImplementedError

    def for_one_coordinate(self) -> OneCoordinate | None:
        """With a memory of its own, if it has one. None if the rule works only on arrays."""
        return None

    def is_slow(self, _dimension: int, /) -> bool:
        """Whether a step takes over ten times as long as most rules', so a search must try less."""
        return False

    def repeated(self, _times: int, /) -> "Method":
        """A lone robot's past, for that many robots side by side. They leave it unchanged."""
        return self

    def reach(self, _own: Floats, _low: Floats, _high: Floats, /) -> tuple[Floats, Floats] | None:
        """The box in which a step ends if every value is within this one, where that is known."""
        return None


NO_MINORITY = "liars that are not a strict minority"


def presence(heard: Floats, missing: Mask | None) -> Mask:
    return np.broadcast_to(True if missing is None else ~missing, heard.shape)


def strict_minority(count: int) -> int:
    return max(count - 1, 0) // 2
