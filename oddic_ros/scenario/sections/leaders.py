"""Reads the `leaders` section, once the rest of the scenario is known."""

import math
from dataclasses import replace
from itertools import combinations
from statistics import median

from oddic_ros.consensus.stages import MOST_LAG
from oddic_ros.errors import SettingError, listing, suggestion
from oddic_ros.graphs.names import NAME_PATTERN
from oddic_ros.graphs.steering import reach
from oddic_ros.protocol.convoy import settings as convoy
from oddic_ros.protocol.convoy.navigator import Navigator
from oddic_ros.protocol.member import Names
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.leaders import Leaders, Offsets, Order
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.motion import read_offsets
from oddic_ros.scenario.sections.robots import require_robot
from oddic_ros.scenario.sections.route_checks import (
    SHARE_OF_TOP_SPEED,
    first_slot_outside,
    radius_of,
)
from oddic_ros.settings import Settings, Vector, require_topic_name, setting

_SHORTEST_LAG = 6
# A formation that has come apart may need more hops than its slots do.
_SHORTEST_LAG_BY_RADIO = 12
_FASTEST_USUAL_TURN = 0.5
_SLOWEST_USUAL_TURN = 0.01
# To listen for a stop, and then to face the way.
_SECONDS_TO_GET_GOING = 4.0
_SECONDS_TO_FORM_UP_FROM_ANYWHERE = 20.0


class WrittenLeaders(Settings):
    robots: Names = setting("The robots that know the route.", broadcast=True)
    waypoints: tuple[Vector, ...] | None = setting("x and y of the formation's origin.", None)
    speed: float = setting(convoy.SPEED, 0.1, at_least=1e-6, at_most=1e6)
    max_faults: int | None = setting(convoy.MAX_FAULTS, None, at_least=0)
    lag: int | None = setting(convoy.LAG, None, at_least=2, at_most=MOST_LAG)
    wait: float | None = setting(convoy.WAIT, None, at_least=0, at_most=1e9)
    turn: bool | None = setting("The formation faces along its route.", None)
    turn_rate: float | None = setting("Radians a second.", None, at_least=1e-6, at_most=100)
    goal_topic: str | None = setting(convoy.GOAL_TOPIC, None)
    goal_frame: str | None = setting(convoy.GOAL_FRAME, None)

    def _check(self) -> None:
        require_topic_name("goal_topic", self.goal_topic)


def first_waypoint(entry: Entry) -> Vector:
    if not (waypoints := _written(entry).waypoints):
        entry.fail("nothing says where the fleet starts; add waypoints, as in `[[0, 0], [4, 0]]`")
    return waypoints[0]


def read_leaders(entry: Entry, scenario: Scenario) -> Leaders:
    written, faults = _written(entry), scenario.rule.max_faults
    _check_robots(entry.section("robots"), written.robots, scenario)
    if scenario.dimension != 2:
        entry.fail(
            f"a route has x and y, but initial has {scenario.dimension} coordinate(s); use 2"
        )
    if written.turn is False and written.turn_rate:
        entry.section("turn_rate").fail(
            "the formation does not turn; remove this, or `turn: false`"
        )
    faults = (len(written.robots) - 1) // 2 if faults is None else faults
    leaders = Leaders(
        robots=written.robots,
        waypoints=written.waypoints or (_where_it_stands(entry, scenario),),
        speed=written.speed,
        max_faults=faults if written.max_faults is None else written.max_faults,
        lag=_SHORTEST_LAG,
        wait=0.0,
        turn_rate=None,
        shapes={},
        orders=tuple(item.settings(Order) for item in entry.section("orders").items()),
        goal_topic=written.goal_topic,
        goal_frame=written.goal_frame,
    )
    # Which robots keep a slot, and which links a radio gives, depend on there being leaders.
    scenario = replace(scenario, leaders=leaders)
    leaders = replace(leaders, shapes=_read_shapes(entry.section("shapes"), scenario))
    if written.turn or written.turn_rate:
        leaders = replace(
            leaders, turn_rate=written.turn_rate or _usual_turn_rate(scenario, leaders)
        )
    leaders = replace(
        leaders,
        lag=written.lag or _usual_lag(scenario, leaders),
        wait=_usual_wait(scenario, leaders) if written.wait is None else written.wait,
    )
    _check_route(entry, scenario, leaders)
    _check_orders(entry.section("orders"), scenario, leaders)
    return leaders


def _written(entry: Entry) -> WrittenLeaders:
    written = entry.settings(WrittenLeaders, beside=["shapes", "orders"])
    for item in entry.section("waypoints").items():
        if len(point := item.vector()) != 2 or max(map(abs, point)) > convoy.FURTHEST:
            item.fail("write each waypoint as [x, y], in metres, as in `[[0, 0], [4, 0]]`")
    return written


def _check_robots(entry: Entry, names: Names, scenario: Scenario) -> None:
    for name in names:
        require_robot(name, scenario.robots, entry)
    if not names or len(set(names)) < len(names):
        entry.fail("list each leader once, and at least one")


def _where_it_stands(entry: Entry, scenario: Scenario) -> Vector:
    if scenario.motion and scenario.motion.is_measured:
        entry.fail("measured poses are not known in advance; add a waypoint at which to form up")
    return tuple(round(median(each), 6) for each in zip(*scenario.initial.values(), strict=True))


def _read_shapes(entry: Entry, scenario: Scenario) -> dict[str, Offsets]:
    shapes: dict[str, Offsets] = {}
    for name, item in entry.named().items():
        if not (motion := scenario.motion):
            entry.fail("these robots have no slots; add a motion section")
        if name == convoy.DEFAULT_SHAPE or not NAME_PATTERN.fullmatch(name):
            item.fail("use letters, digits and _ for its name; default is that of motion.offsets")
        slotless = set(scenario.robots) - set(scenario.slotted)
        shapes[name] = slots = read_offsets(item, scenario.robots, scenario.options.seed, slotless)
        for a, b in combinations(scenario.slotted, 2):
            if abs(slots[a] - slots[b]) < (room := motion.driving.keep_apart):
                item.fail(f"the slots of {a} and {b} are within {room:.3g} m; move them apart")
    return shapes


def _usual_turn_rate(scenario: Scenario, leaders: Leaders) -> float:
    """As fast as the outermost robot can follow."""
    if not (scenario.motion and (radius := radius_of(scenario, leaders))):
        return _FASTEST_USUAL_TURN
    spare = SHARE_OF_TOP_SPEED * scenario.motion.driving.max_speed - leaders.speed
    rate = math.floor(1000 * spare / radius) / 1000
    return min(max(rate, _SLOWEST_USUAL_TURN), _FASTEST_USUAL_TURN)


def _usual_lag(scenario: Scenario, leaders: Leaders) -> int:
    """Long enough for a vote to go out and come back, and for one message to be late."""
    graph = scenario.with_usual_links.in_neighbours
    needs = (leaders.vouchers, leaders.max_faults + 1)
    depth = max(max(reach(graph, leaders.robots, each).depth.values()) for each in needs)
    window = scenario.changes.window if scenario.changes and not scenario.radio_range else 1
    shortest = _SHORTEST_LAG_BY_RADIO if scenario.radio_range else _SHORTEST_LAG
    return min(max((depth + 2) * window, shortest), MOST_LAG)


def _usual_wait(scenario: Scenario, leaders: Leaders) -> float:
    if not (motion := scenario.motion):
        return 0.0
    if motion.is_measured:
        return _SECONDS_TO_FORM_UP_FROM_ANYWHERE
    start = leaders.route.at(0)
    # Disruptors count too, so that the route does not depend on who lies.
    furthest = max(abs(start.slot(motion.offsets[n]) - at.point) for n, at in motion.poses.items())
    # Robots that give way to each other make about half their top speed.
    return float(round(_SECONDS_TO_GET_GOING + 2 * furthest / motion.driving.max_speed))


def _check_route(entry: Entry, scenario: Scenario, leaders: Leaders) -> None:
    try:
        scenario.rule.require_dimension(leaders.convoy.stages.dimension)
    except SettingError as error:
        entry.fail(f"a formation that turns or has shapes agrees on 4 numbers. {error.problem}")
    if not (motion := scenario.motion):
        return
    if leaders.speed >= (top := motion.driving.max_speed):
        entry.section("speed").fail(
            f"a speed of {leaders.speed:g} m/s leaves nothing of motion.max_speed, {top:g}, to "
            f"keep a slot with; use at most {SHARE_OF_TOP_SPEED * top:.3g}"
        )
    if outside := first_slot_outside(scenario, leaders, motion.offsets):
        entry.section("waypoints").fail(f"{outside}; move the route in, or widen the arena")


def _check_orders(entry: Entry, scenario: Scenario, leaders: Leaders) -> None:
    if leaders.orders and (deaf := leaders.deaf(scenario.in_neighbours)):
        entry.fail(
            f"{listing(deaf)} could not learn of a new plan; let each leader hear "
            f"{leaders.max_faults + 1} robots or more"
        )
    bounds = leaders.bounds(scenario.motion, scenario.slotted)
    briefing = replace(leaders, orders=()).briefing("", bounds, scenario.in_neighbours)
    navigator = Navigator(leaders.convoy, briefing, scenario.timing.seconds_a_round)
    for item, order in zip(entry.items(), leaders.orders, strict=True):
        for name in (each for each in order.robots if each not in leaders.robots):
            item.fail(f"{name!r} is not a leader; {suggestion(name, leaders.robots)}")
        with item.blamed():
            if order.goal:
                navigator.order_goal(order.goal[0], order.goal[1], 0.0)
            else:
                navigator.order_shape(order.shape or "")
