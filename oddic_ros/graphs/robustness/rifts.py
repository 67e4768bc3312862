"""The one question behind both robustness and splitting.

A member of a group is *reachable* if it hears at least its threshold of robots outside the group.
A *rift* is two disjoint groups, each with an anchor that is not reachable. Its *size* is the
number of reachable members in both. What is the smallest size that a rift can have?

With every threshold at r, that is the largest s for which the graph is (r, s)-robust. With each at
half the in-degree, a size of 0 is two groups that each hear mostly themselves.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from oddic_ros.graphs.graph import Links

Groups = tuple[frozenset[int], frozenset[int]]


class Question(NamedTuple):
    links: Links
    thresholds: Sequence[int]
    anchors: Sequence[bool]
    # The answer where there is no smaller rift.
    ceiling: int
    # In each group, one of these may be at its very threshold and still count as not reachable.
    may_tie: Collection[int] = ()

    def listeners(self) -> list[list[int]]:
        """For each robot, those that hear it."""
        found: list[list[int]] = [[] for _ in self.links]
        for robot, heard in enumerate(self.links):
            for each in heard:
                found[each].append(robot)
        return found

    def is_reachable(self, robot: int, group: frozenset[int] | set[int]) -> bool:
        return self.shortfall(robot, group) <= 0

    def shortfall(self, robot: int, group: frozenset[int] | set[int]) -> int:
        return self.thresholds[robot] - sum(each not in group for each in self.links[robot])


class Answer(NamedTuple):
    at_least: int
    at_most: int
    # A rift of size `at_most`, unless that is the ceiling.
    groups: Groups | None = None

    @property
    def is_exact(self) -> bool:
        return self.at_least == self.at_most
