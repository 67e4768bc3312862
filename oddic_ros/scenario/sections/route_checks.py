"""Whether these leaders can steer this graph, and whether these robots can drive this route."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

from oddic_ros.errors import counted, listing
from oddic_ros.graphs.steering import links_to_steer, reach
from oddic_ros.motion.barrier import Neighbour, robots, room_ahead, within_arena
from oddic_ros.motion.command_history import HEADWAY
from oddic_ros.protocol.convoy.route import Posture, Route
from oddic_ros.scenario.leaders import Leaders, Offsets
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import show

# The rest is for making up lost ground.
SHARE_OF_TOP_SPEED = 0.85
_SHARE_OF_THE_WHEELS = 0.95
_RADIANS_A_SAMPLE = 0.05


def steering(scenario: Scenario, leaders: Leaders) -> dict[str, Any]:
    """As in `oddic check --json`."""
    graph, needed = scenario.in_neighbours, leaders.vouchers
    depth, unreached = reach(graph, leaders.robots, needed)
    links = links_to_steer(graph, leaders.robots, needed, scenario.disruptors)
    return {
        "max_faults": leaders.max_faults,
        "leaders_needed": needed,
        "too_few_leaders": len(leaders.robots) < needed,
        "can_steer": len(leaders.robots) >= needed and not unreached,
        "hops": max(depth.values()),
        "unreached": unreached,
        "links_to_add": [{"robot": a, "should_hear": b} for a, b in links],
        "deaf_leaders": leaders.deaf(graph),
    }


def steering_warnings(scenario: Scenario, leaders: Leaders) -> Iterator[str]:
    found, faults = steering(scenario, leaders), counted(leaders.max_faults, "liar")
    if found["too_few_leaders"]:
        yield f"{faults} can stall or outvote these leaders; use {leaders.vouchers} leaders"
    elif found["unreached"]:
        yield (
            f"with {faults}, the route may not reach {listing(found['unreached'])}; "
            "`oddic check` says which links to add"
        )
    if found["deaf_leaders"]:
        yield (
            f"{listing(found['deaf_leaders'])} hear too few robots to learn of a new plan, so the "
            "leaders take no goal or shape, and the route does not pause for a stop"
        )


def route_warnings(scenario: Scenario, leaders: Leaders) -> Iterator[str]:
    graph, lying = scenario.in_neighbours, set(scenario.disruptors) - set(scenario.only_silent)
    if exposed := [n for n in scenario.compliant if len(lying & {*graph[n]}) > leaders.max_faults]:
        yield f"{listing(exposed)} will hear more liars than leaders.max_faults, so can be misled"
    if lying and not scenario.rule.liars_withstood(leaders.vouchers):
        yield f"{scenario.rule.title} withstands no liar here, so one can lead the formation off"
    if (hops := max(reach(graph, leaders.robots, leaders.vouchers).depth.values())) >= leaders.lag:
        yield f"the route needs {hops} rounds to cross this graph; use a lag of {hops + 2} or more"
    needed = math.ceil((leaders.wait + leaders.route.times[-1]) / scenario.timing.seconds_a_round)
    if (rounds := scenario.timing.rounds) is not None and rounds < needed and not leaders.orders:
        yield f"the run ends in round {rounds}, but the route takes {needed} rounds"
    if not (motion := scenario.motion):
        return
    fastest = leaders.speed + (leaders.turn_rate or 0.0) * radius_of(scenario, leaders)
    driving = motion.driving
    limit = min(SHARE_OF_TOP_SPEED * driving.max_speed, _SHARE_OF_THE_WHEELS * driving.top_speed)
    if fastest > limit + 1e-9:
        remedy = "speed or turn_rate" if leaders.turn_rate else "speed"
        yield (
            f"the outer robots need up to {fastest:.3g} m/s, and will fall behind above about "
            f"{limit:.3g}; lower leaders.{remedy}"
        )
    elif leaders.speed > (limit := _following_speed(scenario, leaders, motion)):
        yield (
            f"robots that follow each other this closely must stay below {limit:.2g} m/s to be "
            "able to stop; widen the formation, or give motion.latency and motion.deceleration"
        )
    for name, offsets in leaders.shapes.items():
        if outside := first_slot_outside(scenario, leaders, offsets):
            yield f"in the shape {name}, {outside}"


def radius_of(scenario: Scenario, leaders: Leaders) -> float:
    shapes = leaders.every_shape(scenario.motion) if scenario.motion else []
    return max((abs(slot) for each in shapes for slot in each.values()), default=0.0)


def first_slot_outside(scenario: Scenario, leaders: Leaders, offsets: Offsets) -> str | None:
    if not (scenario.motion and scenario.motion.driving.arena):
        return None
    for posture in _samples(leaders.route):
        for name in scenario.slotted:
            slot = posture.slot(offsets[name])
            if abs(within_arena(slot, scenario.motion.driving) - slot) > 1e-9:
                where = show((round(posture.x, 2), round(posture.y, 2)))
                return f"{name} would leave the arena when the route is at {where}"
    return None


def _following_speed(scenario: Scenario, leaders: Leaders, motion: Motion) -> float:
    """The speed that the barrier allows behind the robot ahead, once all are in their slots."""
    driving = motion.driving
    legs = [complex(*b) - complex(*a) for a, b in pairwise(leaders.waypoints) if a != b]
    bearings = {0.0} if leaders.turn_rate else {round(cmath.phase(leg), 1) for leg in legs}
    room = math.inf
    for offsets, bearing in product(leaders.every_shape(motion), bearings):
        heading, slots = cmath.rect(1.0, bearing), [offsets[name] for name in scenario.slotted]
        others = [Neighbour(slot, heading) for slot in slots]
        room = min([room, *(room_ahead([heading], robots(x, others, driving)) for x in slots)])
    return driving.speed_to_stop_within(room, driving.lag + HEADWAY)


def _samples(route: Route) -> Iterator[Posture]:
    """A slot moves in a straight line, except while the formation turns."""
    yield route.at(0)
    for began, ended in pairwise(route.times):
        turn = abs(route.at(ended).heading - route.at(began).heading)
        steps = max(math.ceil(turn / _RADIANS_A_SAMPLE), 1)
        yield from (route.at(began + (ended - began) * (n + 1) / steps) for n in range(steps))
