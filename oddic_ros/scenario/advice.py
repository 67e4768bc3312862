"""Warnings about a valid scenario that are cheap enough to give at the start of every run."""

import math
from collections import defaultdict

from oddic_ros.errors import listing
from oddic_ros.graphs.graph import Graph, hops_from, reverse
from oddic_ros.graphs.robustness import questions, subsets
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.angles import angle_warnings
from oddic_ros.scenario.sections.obstacle_checks import route_obstacle_warnings
from oddic_ros.scenario.sections.route_checks import route_warnings, steering_warnings

# The search for a split takes a few milliseconds at this size, and doubles with each robot.
_MOST_ROBOTS_TO_SEARCH = 18


def warnings_for(scenario: Scenario) -> list[str]:
    scenario = scenario.with_usual_links
    rule, method = scenario.rule, scenario.rule.method
    found = method.warnings()
    if leaders := scenario.leaders:
        found = [*found, *steering_warnings(scenario, leaders), *route_warnings(scenario, leaders)]
        return found + change_warnings(scenario) + _motion_warnings(scenario)
    if stuck := unable_to_move(scenario):
        found.append(
            f"{listing(stuck)} cannot move: {rule.title} needs at least {rule.fewest_neighbours} "
            "in-neighbours here"
        )
    if exposed := outvoted(scenario):
        found.append(
            f"{listing(exposed)} will hear {method.too_many_liars}, so {rule.title} does not "
            "guarantee to stay in the honest range"
        )
    if not _has_common_source(scenario):
        found.append("the honest robots fall into parts that cannot reach one another")
    elif method.can_split and not stuck and (groups := _possible_split(scenario)):
        found.append(
            f"{rule.title} can split here, because [{groups[0]}] and [{groups[1]}] each hear "
            "mostly themselves; `oddic check` says which links to add"
        )
    return (
        found
        + _doubts(scenario)
        + change_warnings(scenario)
        + angle_warnings(scenario)
        + _tracking_warnings(scenario)
        + _motion_warnings(scenario)
    )


def _possible_split(scenario: Scenario) -> list[str]:
    if len(scenario.robots) > _MOST_ROBOTS_TO_SEARCH:
        return []
    graph, robots = dict(scenario.in_neighbours), scenario.robots
    groups = _smallest_split(scenario, graph)
    # Disruptors that keep to themselves are no split, but must not hide one that is.
    if any(all(name in scenario.disruptors for name in group) for group in groups):
        graph |= {n: tuple(each for each in robots if each != n) for n in scenario.disruptors}
        groups = _smallest_split(scenario, graph)
    return [listing(group) for group in groups]


def _smallest_split(scenario: Scenario, graph: Graph) -> list[list[str]]:
    question = questions.split_question(questions.numbered_links(graph), scenario.rule)
    groups = subsets.smallest_rift(question).groups
    return [
        [scenario.robots[index] for index in sorted(group)]
        for group in (questions.grown(question, groups) if groups else ())
    ]


def _doubts(scenario: Scenario) -> list[str]:
    rule, doubted = scenario.rule, defaultdict(list)
    for name in scenario.compliant:
        in_degree = len(scenario.in_neighbours[name])
        if in_degree >= rule.fewest_neighbours and (doubt := rule.method.doubt(in_degree)):
            doubted[doubt].append(name)
    return [f"{listing(names)} {doubt}" for doubt, names in doubted.items()]


def change_warnings(scenario: Scenario) -> list[str]:
    changes, found = scenario.changes, []
    if changes and changes.window < (cycle := len(changes.schedule) * changes.every):
        found.append(
            f"a window of {changes.window} is shorter than the schedule's {cycle} rounds, so a "
            "robot may never have all of the union at once, and liars weigh more"
        )
    if (seconds := scenario.timing.forget_after) and seconds < scenario.timing.silence:
        found.append(
            f"a live robot waits {scenario.timing.silence:g} s for a late neighbour, and forgets "
            "none sooner; shorten deadline, or lengthen forget_after"
        )
    return found


def _tracking_warnings(scenario: Scenario) -> list[str]:
    if (tracking := scenario.tracking) is None:
        return []
    found, graph = [], scenario.in_neighbours
    if (hops := max(hops_from(scenario.compliant[0], graph).values())) > tracking.lag:
        found.append(
            f"a reading needs {hops} rounds or more to cross this graph, so a lag of "
            f"{tracking.lag} is too short to agree"
        )
    most = math.inf if tracking.max_faults is None else tracking.max_faults
    if exposed := [
        name
        for name in scenario.compliant
        if sum(n in scenario.disruptors for n in graph[name]) > most
    ]:
        found.append(
            f"{listing(exposed)} will hear more liars than tracking.max_faults, so can be "
            "misled while they have no reading"
        )
    sensors = scenario.sensing.sensors if scenario.sensing else {}
    if blind := [n for n in scenario.compliant if sensors and not sensors[n].signal.first_value()]:
        found.append(f"the signal has no reading for {listing(blind)}, so they only relay")
    return found


def _motion_warnings(scenario: Scenario) -> list[str]:
    if (motion := scenario.motion) is None:
        return []
    found = []
    is_formation = any(motion.offsets.values())
    if is_formation and (
        crowded := [name for name in scenario.compliant if motion.crowd(name) > 1]
    ):
        found.append(
            f"the slots of {listing(crowded)} are within {motion.driving.keep_apart:.3g} m of "
            "another, so these robots can only park near them"
        )
    if scenario.leaders:
        found += route_obstacle_warnings(scenario, motion, scenario.leaders)
    if motion.is_measured and not motion.driving.arena:
        found.append("with measured poses and no arena, nothing shows a pose in the wrong frame")
    if scenario.options.stop_when_agreed:
        found.append("stop_when_agreed ends the run once the values agree, before robots arrive")
    return found


def unable_to_move(scenario: Scenario) -> list[str]:
    fewest = scenario.rule.fewest_neighbours
    return [name for name in scenario.compliant if len(scenario.in_neighbours[name]) < fewest]


def outvoted(scenario: Scenario) -> list[str]:
    """The compliant robots that can move, and hear more liars than the rule withstands."""
    rule = scenario.rule
    return [
        name
        for name in scenario.compliant
        if len(heard := scenario.in_neighbours[name]) >= rule.fewest_neighbours
        and sum(each in scenario.disruptors for each in heard) > rule.liars_withstood(len(heard))
    ]


def _has_common_source(scenario: Scenario) -> bool:
    """Whether some compliant robot's value can reach all the others without passing a liar."""
    listeners = dict(
        reverse(
            {
                name: tuple(n for n in scenario.in_neighbours[name] if n not in scenario.disruptors)
                for name in scenario.compliant
            }
        )
    )
    # If there is a source, then the last robot to start a fresh search is one.
    unexplored = dict(listeners)
    seen: set[str] = set()
    for name in scenario.compliant:
        if name not in seen:
            candidate = name
            reached = hops_from(name, unexplored)
            seen.update(reached)
            unexplored.update(dict.fromkeys(reached, ()))
    return len(hops_from(candidate, listeners)) == len(listeners)
