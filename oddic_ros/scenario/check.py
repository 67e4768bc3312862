"""What a scenario's graph can withstand, as the data of `oddic check --json`."""

import time
from collections.abc import Mapping
from typing import Any

from oddic_ros.consensus.rule import Rule
from oddic_ros.graphs.graph import Links
from oddic_ros.graphs.robustness import questions
from oddic_ros.graphs.robustness.mending import mend
from oddic_ros.graphs.robustness.rifts import Answer
from oddic_ros.progress import Progress
from oddic_ros.scenario import advice
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.route_checks import steering

CHECK_VERSION = 1


def check(scenario: Scenario, seconds: float) -> dict[str, Any]:
    scenario = scenario.with_usual_links
    began, robots = time.monotonic(), scenario.robots
    links = questions.numbered_links(scenario.in_neighbours)
    liars = {index for index, name in enumerate(robots) if name in scenario.disruptors}
    with Progress("questions answered") as progress:
        split = _split(scenario, links, liars, began + 0.25 * seconds)
        progress(1, 3)
        answers = questions.robustness(links, began + 0.75 * seconds)
        progress(2, 3)
        until = max(began + seconds, time.monotonic() + seconds / 4)
        mending = mend(links, scenario.rule, liars, until)
    is_exact = all(answer.is_exact for answer in answers.values())
    is_limited = not is_exact or split["possible"] is None
    found = {
        "version": CHECK_VERSION,
        "robots": len(robots),
        "links": sum(map(len, links)),
        **({"changing_links": _changing_links(scenario)} if scenario.changes else {}),
        "exact": is_exact,
        "limited_by": questions.limit_on(len(robots)).value if is_limited else None,
        "robustness": {r: answer.at_most for r, answer in answers.items() if answer.is_exact},
        "robustness_bounds": {
            r: {"at_least": answer.at_least, "at_most": answer.at_most}
            for r, answer in answers.items()
            if not answer.is_exact
        },
        "msr_max_faults": {bound: _msr_faults(answers, bound) for bound in ("at_least", "at_most")},
        "lying_majority": [
            name
            for name in scenario.compliant
            if (heard := scenario.in_neighbours[name])
            and 2 * sum(each in scenario.disruptors for each in heard) >= len(heard)
        ],
        "outvoted": advice.outvoted(scenario),
        "unable_to_move": advice.unable_to_move(scenario),
        "split": split,
        "links_to_add": [{"robot": robots[a], "should_hear": robots[b]} for a, b in mending.links],
        "mended": mending.is_complete,
    }
    if scenario.leaders:
        found["leaders"] = led = steering(scenario, scenario.leaders)
        found |= {"links_to_add": led["links_to_add"], "mended": not led["too_few_leaders"]}
    return found


def _changing_links(scenario: Scenario) -> str:
    """Which graph is judged."""
    if scenario.changes and scenario.changes.schedule:
        return "the union of the schedule"
    if scenario.motion and scenario.radio_range:
        in_slots = scenario.motion.is_measured or scenario.leaders
        return f"the radio's links {'in formation' if in_slots else 'at the start'}"
    return "all links, as if none dropped"


def _msr_faults(answers: Mapping[int, Answer], bound: str) -> int | None:
    return max(
        (r - 1 for r, answer in answers.items() if getattr(answer, bound) >= r), default=None
    )


def _split(scenario: Scenario, links: Links, liars: set[int], until: float) -> dict[str, Any]:
    """Under ODDI-C. The graph alone is asked first, as its groups can form with no liar at all."""
    is_certain, oddic = True, Rule(name="oddic", min_neighbours=scenario.rule.min_neighbours)
    for helpers in (set(), liars) if liars else (liars,):
        question = questions.split_question(links, oddic, helpers)
        answer = questions.ask(question, until)
        is_certain &= answer.is_exact
        if answer.groups:
            groups = sorted(map(sorted, questions.grown(question, answer.groups)))
            names = [[scenario.robots[index] for index in group] for group in groups]
            return {"possible": True, "groups": names, "with_disruptors": bool(helpers)}
    return {"possible": False if is_certain else None, "groups": [], "with_disruptors": False}
