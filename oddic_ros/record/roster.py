"""Whom a record is of."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddic_ros.arrays import Mask
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.rule import Rule
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.scenario.model import Scenario


@dataclass(frozen=True)
class Roster:
    robots: Sequence[str]
    # The robots that the metric and the verdict ignore.
    left_out: Collection[str]
    messages: MessageFormat
    angles: Angles = ()
    # A bag may be analysed without one.
    scenario: Scenario | None = None
    # If built-in code stands in for plug-ins that were not given: the scenario's own text, and
    # whether the rule at least is its own.
    original: str | None = None
    has_its_rule: bool = True

    @classmethod
    def of(cls, scenario: Scenario) -> "Roster":
        fleet = scenario.robots, scenario.disruptors, scenario.message_format, scenario.angles
        return cls(*fleet, scenario)

    @cached_property
    def judged(self) -> list[str]:
        return [name for name in self.robots if name not in self.left_out]

    @cached_property
    def is_judged(self) -> Mask:
        return np.array([name not in self.left_out for name in self.robots])

    @property
    def rule(self) -> Rule | None:
        """The one that the robots ran, if that is known."""
        return self.scenario.rule if self.scenario and self.has_its_rule else None

    @property
    def tolerance(self) -> float | None:
        return self.scenario.options.tolerance if self.scenario else None
