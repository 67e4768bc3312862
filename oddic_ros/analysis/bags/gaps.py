"""The states that robots published between their first and their last, and that a bag lacks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.errors import listing
from oddic_ros.record.checks.agreement import RECENT_ROUNDS
from oddic_ros.simulation.block import Block

# With less than this missing, and none of it at the end, the outcome stands.
_HARMLESS_SHARE = 0.1


class Gaps(NamedTuple):
    missing: dict[str, int]
    share: float
    reach_the_end: bool

    def note(self) -> str:
        return (
            f"The bag has gaps: it lacks {sum(self.missing.values()):,} states "
            f"({self.share:.1%}), of {listing(self.missing)}. What happened in them is not judged."
        )

    def caveat(self) -> str | None:
        """For the verdict itself."""
        if self.share < _HARMLESS_SHARE and not self.reach_the_end:
            return None
        where = ", some in the last rounds" if self.share < _HARMLESS_SHARE else ""
        return f"Gaps make this uncertain: the bag lacks {self.share:.1%} of the states{where}."


def find_gaps(block: Block, robots: Sequence[str]) -> Gaps | None:
    missing, published, reach_the_end = dict[str, int](), 0, False
    for name, is_seen in zip(robots, ~np.isnan(block.states[:, :, 0]).T, strict=True):
        if len(rounds := block.rounds[is_seen]):
            span = int(rounds[-1] - rounds[0]) + 1
            published += span
            missing |= {name: span - len(rounds)} if span > len(rounds) else {}
            is_recent = rounds[1:] > block.rounds[-1] - RECENT_ROUNDS
            reach_the_end |= bool((np.diff(rounds)[is_recent] > 1).any())
    return Gaps(missing, sum(missing.values()) / published, reach_the_end) if missing else None
