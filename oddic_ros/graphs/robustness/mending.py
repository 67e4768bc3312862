"""A few links that mend a graph. They are found greedily, so fewer may exist."""

import time
from collections import Counter
from collections.abc import Collection
from itertools import chain, islice
from typing import NamedTuple

from oddic_ros.consensus.rule import Rule
from oddic_ros.graphs.graph import Links
from oddic_ros.graphs.robustness.questions import ask, robustness_question, split_question
from oddic_ros.graphs.robustness.rifts import Answer, Groups, Question

_MOST_LINKS = 200
_A_CROWD = 1000


class Mending(NamedTuple):
    # Each is a listener, and whom it should also hear.
    links: list[tuple[int, int]]
    is_complete: bool


def mend(links: Links, rule: Rule, liars: Collection[int], until: float) -> Mending:
    """If the rule withstands a fixed number F of liars, until the graph is (F+1, F+1)-robust.

    If it withstands a share of what a robot hears, until the fleet cannot split.
    """
    mender = _Mender(links, rule, liars, until)
    mender.fill_neighbourhoods()
    is_complete = mender.close_rifts()
    if is_complete:
        mender.prune()
    return Mending(sorted(mender.added), is_complete)


class _Mender:
    def __init__(self, links: Links, rule: Rule, liars: Collection[int], until: float) -> None:
        self.added: list[tuple[int, int]] = []
        self._links = [list(heard) for heard in links]
        self._rule = rule
        self._liars = liars
        self._until = until
        self._compliant = [robot for robot in range(len(links)) if robot not in liars]
        self._outvotes = rule.liars_withstood(_A_CROWD) > rule.liars_withstood(1)
        self._senders = self._compliant if self._outvotes else range(len(links))
        self._audience = Counter(each for heard in links for each in heard)

    def fill_neighbourhoods(self) -> None:
        for robot in self._compliant:
            while not self._is_sound(robot) and len(self.added) < _MOST_LINKS:
                if not (senders := self._unheard(robot)):
                    break
                self._add(robot, min(senders, key=self._audience.__getitem__))

    def close_rifts(self) -> bool:
        while len(self.added) < _MOST_LINKS and time.monotonic() < self._until:
            answer = self._ask()
            if answer.groups is None:
                return answer.is_exact and all(map(self._is_sound, self._compliant))
            if (link := self._best_link(answer.groups)) is None:
                break
            self._add(*link)
        return False

    def prune(self) -> None:
        for listener, sender in list(self.added):
            if time.monotonic() >= self._until:
                return
            self._links[listener].remove(sender)
            if self._is_sound(listener) and self._ask().at_least == self._question().ceiling:
                self.added.remove((listener, sender))
            else:
                self._links[listener].append(sender)

    def _is_sound(self, robot: int) -> bool:
        """Whether it can move, and hears no more liars than links can make up for."""
        heard, rule = self._links[robot], self._rule
        liars = sum(each in self._liars for each in heard)
        is_outvoted = self._outvotes and liars > rule.liars_withstood(len(heard))
        return len(heard) >= rule.fewest_neighbours and not is_outvoted

    def _question(self) -> Question:
        if self._outvotes:
            return split_question(self._links, self._rule, self._liars)
        needed = self._rule.liars_withstood(len(self._links)) + 1
        return robustness_question(self._links, needed, needed)

    def _ask(self) -> Answer:
        return ask(self._question(), self._until)

    def _best_link(self, groups: Groups) -> tuple[int, int] | None:
        """A link to the member nearest to being reachable, from the other side if possible."""
        question, options, withstood = self._question(), [], self._rule.liars_withstood
        for group, other in (groups, groups[::-1]):
            far = [each for each in self._senders if each not in group]
            near = [each for each in far if each in other]
            for robot in group:
                shortfall = question.shortfall(robot, group)
                if question.anchors[robot] and (shortfall > 0 or robot in question.may_tie):
                    # A link is wasted if it also raises the robot's threshold.
                    in_degree = len(self._links[robot])
                    rise = withstood(in_degree + 1) - withstood(in_degree)
                    unheard = (each for each in chain(near, far) if each not in self._links[robot])
                    options += [
                        (shortfall, rise, s not in other, -self._audience[robot], robot, s)
                        for s in islice(unheard, 1)
                    ]
        return min(options)[-2:] if options else None

    def _unheard(self, robot: int) -> list[int]:
        return [each for each in self._senders if each != robot and each not in self._links[robot]]

    def _add(self, listener: int, sender: int) -> None:
        self._links[listener].append(sender)
        self._audience[sender] += 1
        self.added.append((listener, sender))
