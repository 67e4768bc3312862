"""Robustness and splitting, as questions about rifts."""

import time
from collections.abc import Collection

from oddic_ros.scenario.graph import Graph, Links
from oddic_ros.scenario.robustness import subsets
from oddic_ros.scenario.robustness.rifts import Answer, Groups, Question

# The solver checks its time limit too seldom on anything larger.
_MOST_ROBOTS_TO_SOLVE = 2000


def numbered_links(graph: Graph) -> Links:
    number = {name: index for index, name in enumerate(graph)}
    return [[number[name] for name in heard] for heard in graph.values()]


def ask(question: Question, until: float) -> Answer:
    """`until` is a moment of `time.monotonic`. A small graph is always answered exactly."""
    if len(question.links) <= subsets.MOST_ROBOTS:
        return subsets.smallest_rift(question)
    if len(question.links) > _MOST_ROBOTS_TO_SOLVE or (seconds := until - time.monotonic()) <= 0:
        return Answer(0, question.ceiling)
    # Imported here because every robot's process asks the small questions, and needs no solver.
    from oddic_ros.scenario.robustness import programme

    return programme.smallest_rift(question, seconds)


def robustness_question(links: Links, r: int, ceiling: int) -> Question:
    return Question(links, [r] * len(links), [True] * len(links), ceiling)


def split_question(links: Links, fewest_neighbours: int, liars: Collection[int] = ()) -> Question:
    """A robot that cannot move stays in any group, and a liar can back either."""
    thresholds = [
        len(heard) + 1
        if robot in liars or len(heard) < fewest_neighbours
        else (len(heard) + 1) // 2
        for robot, heard in enumerate(links)
    ]
    return Question(links, thresholds, [robot not in liars for robot in range(len(links))], 1)


def grown(question: Question, groups: Groups) -> Groups:
    """The groups, with every robot that would follow one of them."""
    first, second = map(set, groups)
    while True:
        before = len(first) + len(second)
        for robot in range(len(question.links)):
            for group in (first, second):
                is_free = robot not in first and robot not in second and question.anchors[robot]
                if is_free and not question.is_reachable(robot, group):
                    group.add(robot)
        if len(first) + len(second) == before:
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
