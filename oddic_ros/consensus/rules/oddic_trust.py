"""`oddic_trust`: ODDI-C among the neighbours that move as compliant robots do.

- A neighbour that keeps moving far more than the calmer ones is distrusted for a while. So is one
  that stands apart, motionless, when most do not.
- A trusted neighbour that ODDI-C would filter out still pulls, in proportion to how far it has
  itself just moved, unless it is moving away or hardly at all. So two groups merge if both give
  ground.
- Whatever that gives, the robot stays within the span of its own past values and past medians.
  That alone makes the rule safe; the judgements above only make it converge.

The judgements and their numbers are in `consensus/trust/`.
"""

import copy
from dataclasses import dataclass

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.averaging import Averaging
from oddic_ros.consensus.method import NO_MINORITY, Step, presence, strict_minority
from oddic_ros.consensus.registry import register_rule
from oddic_ros.consensus.trust.batch import BatchMemory
from oddic_ros.consensus.trust.lone import LoneMemory


@register_rule("oddic_trust")
@dataclass(kw_only=True)
class OddiCTrust(Averaging):
    title = "ODDI-C trust"
    remembers = True
    too_many_liars = NO_MINORITY
    learning_rate: float
    min_neighbours: int

    @property
    def fewest_neighbours(self) -> int:
        return self.min_neighbours

    def liars_withstood(self, in_degree: int, /) -> int:
        return strict_minority(in_degree)

    def __post_init__(self) -> None:
        self._memory: BatchMemory | None = None

    def step(self, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        self._memory = self._memory or BatchMemory(own, heard)
        return self._memory.step(own, heard, presence(heard, missing), self.learning_rate)

    def for_one_coordinate(self) -> LoneMemory:
        return LoneMemory(self.learning_rate)

    def repeated(self, times: int, /) -> "OddiCTrust":
        twin = copy.copy(self)
        twin._memory = self._memory and self._memory.repeated(times)
        return twin
