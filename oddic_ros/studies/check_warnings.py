"""What a check of the graph also warns of: changing links, the route, and known obstacles."""

from collections.abc import Iterable
from dataclasses import replace

from oddic_ros.scenario.advice import change_warnings
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.obstacle_checks import route_obstacle_warnings, slot_warnings
from oddic_ros.scenario.sections.route_checks import route_warnings
from oddic_ros.simulation.stream import stream

_ROUNDS_TO_AGREE = 300


def check_warnings(scenario: Scenario) -> list[str]:
    leaders = scenario.leaders
    of_the_route = route_warnings(scenario.with_usual_links, leaders) if leaders else ()
    return [*change_warnings(scenario), *of_the_route, *_obstacle_warnings(scenario)]


def _obstacle_warnings(scenario: Scenario) -> Iterable[str]:
    if not ((motion := scenario.motion) and motion.obstacles):
        return ()
    if scenario.leaders:
        return route_obstacle_warnings(scenario, motion, scenario.leaders)
    if scenario.known_initial(scenario.robots) is None:
        return ()
    # The slots lie about a point that only the consensus gives.
    rounds = min(scenario.timing.rounds or _ROUNDS_TO_AGREE, _ROUNDS_TO_AGREE)
    on_paper = replace(
        scenario.with_usual_links,
        timing=replace(scenario.timing, rounds=rounds),
        network=None,
        changes=None,
    )
    *_, last = stream(on_paper)
    points = dict(zip(scenario.robots, (last.states[-1] @ [1, 1j]).tolist(), strict=True))
    return slot_warnings(
        scenario, motion, {name: points[name] + motion.offsets[name] for name in points}
    )
