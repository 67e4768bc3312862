"""A user's rule. Nothing that it says or returns is taken on trust."""

import copy
import operator
from typing import Any

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.method import Method, Step, presence
from oddic_ros.plugins.given import Given

# An argument of this name is told which neighbours were heard.
PRESENT = "present"


class OwnRule(Method):
    def __init__(self, name: str, given: Given, /, **arguments: Any) -> None:
        self.title = name
        self._given, self._culprit = given, given.culprit
        self._made = given.make(arguments)
        self._takes_present = any(each.name == PRESENT for each in given.further)
        self._is_trial = False
        self.remembers = bool(self._stated("remembers", given.is_class))
        dimensions = np.ravel(self._stated("dimensions", ())).tolist()
        self.dimensions = [self._count("dimensions", each) for each in dimensions]
        self._fewest = self._count("fewest_neighbours", self._stated("fewest_neighbours", 1))
        if hasattr(self._made, "liars_withstood"):
            self.too_many_liars = "more liars than the rule withstands"
        else:
            self.too_many_liars = "a liar, and the rule states no guarantee"

    @property
    def fewest_neighbours(self) -> int:
        return max(self._fewest, 1)

    def liars_withstood(self, in_degree: int, /) -> int:
        return self._count("liars_withstood", self._stated("liars_withstood", 0, in_degree))

    def step(self, own: Floats, heard: Floats, missing: Mask | None, /) -> Step:
        present = presence(heard, missing)
        if not self._is_trial:
            return Step(self._culprit.sound(self._step(self._made, own, heard, present)))
        # A case that never happened may give NaN, which then simply matches nothing.
        with np.errstate(all="ignore"):
            if not self.remembers:
                return Step(self._step(self._made, own, heard, present))
            # Nothing says which parts of its memory belong to which robot, so each gets a copy.
            values = [
                self._step(self._copy(), own[[robot]], heard[:, [robot]], present[:, [robot]])
                for robot in range(len(own))
            ]
        return Step(np.concatenate(values))

    def repeated(self, _times: int, /) -> "OwnRule":
        twin = copy.copy(self)
        twin._made, twin._is_trial = self._copy() if self.remembers else self._made, True
        return twin

    def _copy(self) -> Any:
        return self._culprit.call(copy.deepcopy, self._made)

    def _step(self, made: Any, own: Floats, heard: Floats, present: Mask) -> Floats:
        """It gets copies, which it may keep or change."""
        more = {PRESENT: present.copy()} if self._takes_present else {}
        result = self._culprit.call(self._given.function_of(made), own.copy(), heard.copy(), **more)
        return self._culprit.shaped(result, own.shape, "(robots, coordinates), like own")

    def _stated(self, name: str, default: Any, *arguments: Any) -> Any:
        """It may be an attribute or a method."""
        stated = self._culprit.call(getattr, self._made, name, default)
        return self._culprit.call(stated, *arguments) if callable(stated) else stated

    def _count(self, name: str, value: Any) -> int:
        try:
            return max(operator.index(value), 0)
        except TypeError:
            raise self._culprit.error(
                f"gives {value!r:.40} as {name}; give a whole number"
            ) from None
