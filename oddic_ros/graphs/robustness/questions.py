"""Robustness and splitting, as questions about rifts."""

import time
from collections.abc import Collection
from enum import Enum

from oddic_ros.consensus.rule import Rule
from oddic_ros.graphs.graph import Graph, Links
from oddic_ros.graphs.robustness import subsets
from oddic_ros.graphs.robustness.rifts import Answer, Groups, Question

# The solver checks its time limit too seldom on anything larger.
MOST_ROBOTS_TO_SOLVE = 2000


class Limit(Enum):
    TIME = "time"
    SIZE = "size"
    SOLVER = "solver"


def numbered_links(graph: Graph) -> Links:
    number = {name: index for index, name in enumerate(graph)}
    return [[number[name] for name in heard] for heard in graph.values()]


def ask(question: Question, until: float) -> Answer:
    """`until` is a moment of `time.monotonic`. A small graph is always answered exactly."""
    if len(question.links) <= subsets.MOST_ROBOTS:
        return subsets.smallest_rift(question)
    # Imported here because every robot's process asks the small questions, and needs no more.
    from oddic_ros.graphs.robustness import guessing, programme

    is_solvable = limit_on(len(question.links)) is Limit.TIME
    share = (until - time.monotonic()) * (0.5 if is_solvable else 1)
    if share > 0 and (groups := guessing.find_rift(question, time.monotonic() + share)):
        return Answer(0, 0, groups)
    if not is_solvable or (seconds := until - time.monotonic()) <= 0:
        return Answer(0, question.ceiling)
    return programme.smallest_rift(question, seconds)


def limit_on(robots: int) -> Limit:
    """Why an answer about a graph of this size is not exact, if it is not."""
    from oddic_ros.graphs.robustness import programme

    if robots > MOST_ROBOTS_TO_SOLVE:
        return Limit.SIZE
    return Limit.TIME if programme.IS_AVAILABLE else Limit.SOLVER


def robustness_question(links: Links, r: int, ceiling: int) -> Question:
    return Question(links, [r] * len(links), [True] * len(links), ceiling)


def split_question(links: Links, rule: Rule, liars: Collection[int] = ()) -> Question:
    """A rule that withstands so many liars cannot be led by so many outsiders either.

    A robot that cannot move stays in any group, and a liar can back either. Two robots of a
    group that each hear as many outsiders as insiders draw it over by turns, but one alone may not.
    """
    thresholds = [
        len(heard) + 1
        if robot in liars or len(heard) < rule.fewest_neighbours
        else rule.liars_withstood(len(heard)) + 1
        for robot, heard in enumerate(links)
    ]
    anchors = [robot not in liars for robot in range(len(links))]
    may_tie = {
        robot
        for robot, heard in enumerate(links)
        if rule.method.holds_at_a_tie and 2 * thresholds[robot] == len(heard)
    }
    return Question(links, thresholds, anchors, 1, may_tie)


def grown(question: Question, groups: Groups) -> Groups:
    """The groups, with every robot that would follow one of them."""
    first, second = map(set, groups)
    listeners = question.listeners()
    candidates = list(range(len(question.links)))
    for robot in candidates:
        for group in (first, second):
            is_free = robot not in first and robot not in second and question.anchors[robot]
            if is_free and not question.is_reachable(robot, group):
                group.add(robot)
                candidates += listeners[robot]
    return frozenset(first), frozenset(second)


def robustness(links: Links, until: float) -> dict[int, Answer]:
    """The largest s for each r, for as long as the graph may be r-robust."""
    count = len(links)
    # Neither half of the fleet, nor one robot against the rest, can be reached beyond this.
    last = min((count + 1) // 2, max(min(map(len, links)), 1))
    proven = _proven_for_msr(links, last, (time.monotonic() + until) / 2)
    answers: dict[int, Answer] = {}
    ceiling = count
    for r in range(1, last + 1):
        now = time.monotonic()
        share = (until - now) / min(last - r + 1, 4)
        answer = ask(robustness_question(links, r, ceiling), now + share)
        if not (ceiling := answer.at_most):
            break
        answers[r] = answer
    at_least = 0
    for r in reversed(answers):
        at_least = max(at_least, answers[r].at_least, proven if r <= proven else 0)
        answers[r] = answers[r]._replace(at_least=at_least)
    return answers


def _proven_for_msr(links: Links, last: int, until: float) -> int:
    """The largest r for which (r, r)-robustness can be shown: far easier than finding s."""
    proven = 0
    while len(links) > subsets.MOST_ROBOTS and proven < last:
        if ask(robustness_question(links, proven + 1, proven + 1), until).at_least <= proven:
            break
        proven += 1
    return proven
