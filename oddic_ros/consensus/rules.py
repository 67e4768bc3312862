"""The update that a compliant robot makes each round.

Every rule picks values to keep, then sets `x += learning_rate * mean(kept - x)`.
Arrays are laid out in columns, one for each coordinate of each robot: `own` is (columns,) and
`heard` is (neighbours, columns). So the same code steps one robot or a million.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus import columns, filters
from oddic_ros.consensus.trust import Memory
from oddic_ros.errors import SettingError
from oddic_ros.settings import Settings, setting

RULE_TITLES = {
    "oddic": "ODDI-C",
    "oddic_trust": "ODDI-C trust",
    "msr": "MSR",
    "mean": "Mean",
    "median": "Median",
}
SAFE_LEARNING_RATE = 0.5


@dataclass(frozen=True, kw_only=True)
class Rule(Settings):
    name: str = setting(f"The rule: {', '.join(RULE_TITLES)}.", "oddic", choices=tuple(RULE_TITLES))
    learning_rate: float = setting(
        "Share of the way to the kept values that a step covers.", 0.5, above=0, at_most=1
    )
    max_faults: int | None = setting(
        "Values that MSR drops from each end. The other rules ignore it.", None, at_least=0
    )
    min_neighbours: int = setting(
        "The median-based rules hold still with fewer in-neighbours than this.", 3, at_least=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.name == "msr" and self.max_faults is None:
            raise SettingError(
                "max_faults", "MSR needs max_faults; set it to the most liars to withstand"
            )

    @property
    def title(self) -> str:
        return RULE_TITLES[self.name]

    @property
    def remembers(self) -> bool:
        return self.name == "oddic_trust"

    @property
    def trusts_majority(self) -> bool:
        """Whether the rule rests on the median, and so on most neighbours being compliant."""
        return self.name not in ("msr", "mean")

    @property
    def fewest_neighbours(self) -> int:
        """The smallest in-degree at which a robot can move."""
        if self.name == "msr":
            return (self.max_faults or 0) + 1
        return 1 if self.name == "mean" else self.min_neighbours

    def liars_withstood(self, in_degree: int) -> int:
        """The most lying in-neighbours that cannot take a robot out of the compliant range."""
        if self.name == "msr":
            return self.max_faults or 0
        return 0 if self.name == "mean" else strict_minority(in_degree)


def strict_minority(count: int) -> int:
    return max(count - 1, 0) // 2


class Step(NamedTuple):
    value: Floats
    # The values the rule chose among, and which of them it kept.
    candidates: Floats | None = None
    keep: Mask | None = None
    # For a rule that remembers: how far it trusts each neighbour in each column.
    trust: Floats | None = None

    def filtered(self, heard: Sequence[Sequence[float]]) -> list[bool]:
        """For each neighbour, whether any coordinate of its value was left out."""
        if self.candidates is None or self.keep is None:
            return [False] * len(heard)
        by_coordinate = zip(self.candidates.T.tolist(), self.keep.T.tolist(), strict=True)
        kept = [set(compress(values, keep)) for values, keep in by_coordinate]
        return [not all(map(set.__contains__, kept, value)) for value in heard]


class Follower:
    """Applies a rule round after round for a fixed set of columns."""

    def __init__(self, rule: Rule, memory: Memory | None = None) -> None:
        self._rule = rule
        self._memory = memory

    def repeated(self, times: int) -> "Follower":
        """A follower with the same past, for that many sets of these columns side by side."""
        return Follower(self._rule, self._memory and self._memory.repeated(times))

    def step(self, own: Floats, heard: Floats, missing: Mask | None = None) -> Step:
        rule = self._rule
        if len(heard) < rule.fewest_neighbours:
            return Step(own)
        if missing is not None:
            # Dropping a missing neighbour would shrink the majority that outvotes the liars.
            heard = np.where(missing, own, heard)
        if rule.remembers:
            self._memory = self._memory or Memory(own, heard)
            present = np.broadcast_to(True if missing is None else ~missing, heard.shape)
            value, used, trust = self._memory.step(own, heard, present, rule.learning_rate)
            return Step(value, heard, used, trust)
        ordered = columns.sort(heard)
        if rule.name == "mean":
            return Step(self._towards(own, ordered, np.ones(ordered.shape, dtype=bool)))
        if rule.name == "median":
            middle = columns.median(ordered)
            rank = np.arange(len(ordered))[:, np.newaxis]
            keep = np.broadcast_to(np.abs(2 * rank + 1 - len(ordered)) <= 1, ordered.shape)
            return Step(own + rule.learning_rate * (middle - own), ordered, keep)
        if rule.name == "msr":
            keep = filters.without_extremes(ordered, own, rule.max_faults or 0)
        else:
            keep = filters.near_median(ordered, own)
        return Step(self._towards(own, ordered, keep), ordered, keep)

    def _towards(self, own: Floats, ordered: Floats, keep: Mask) -> Floats:
        weights = keep.astype(float)
        pulls = ordered - own
        pulls *= weights
        count = np.maximum(np.add.reduce(weights), 1.0)
        moved: Floats = own + self._rule.learning_rate * (columns.total(pulls) / count)
        return moved
