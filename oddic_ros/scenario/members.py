"""Each robot's share of a scenario: all that it is told."""

from dataclasses import replace

from oddic_ros.consensus.disruptions import Attack
from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.graphs.graph import hops_from
from oddic_ros.motion.settings import Place
from oddic_ros.protocol.convoy.guide import Part
from oddic_ros.protocol.convoy.settings import Briefing
from oddic_ros.protocol.disruptor import DisruptorRounds
from oddic_ros.protocol.links import Links
from oddic_ros.protocol.member import DEFAULT_TOLERANCE, Member
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion


def require_member(scenario: Scenario, name: str) -> None:
    if name not in scenario.initial:
        raise BadInputError(
            f"{scenario.name}: has no robot named {name!r}; {suggestion(name, scenario.robots)}"
        )


def heard_by(scenario: Scenario, name: str) -> tuple[str, ...]:
    """Its in-neighbours and then, for a liar that listens, the robots that it watches."""
    disruption = scenario.disruptors.get(name)
    watched = disruption.watched(scenario.compliant) if isinstance(disruption, Attack) else ()
    return (*scenario.in_neighbours[name], *watched)


def member_of(scenario: Scenario, name: str, more_listeners: tuple[str, ...] = ()) -> Member:
    require_member(scenario, name)
    graph, listeners = scenario.in_neighbours, scenario.listeners
    hops_to_us, hops_from_us = hops_from(name, graph), hops_from(name, listeners)
    longest_lead = max((hops_from_us.get(each, 0) for each in graph[name]), default=0)
    # Any other listener holds this robot up until it has heard it, so it needs no waiting for.
    last = scenario.timing.rounds or 0
    unnoticed = [each for each in listeners[name] if hops_to_us.get(each, last) >= last]
    return Member(
        initial=scenario.initial[name],
        in_neighbours=heard_by(scenario, name),
        listeners=(*(unnoticed if scenario.timing.rounds is not None else ()), *more_listeners),
        startup_rounds=max(*hops_to_us.values(), longest_lead) + 1,
        tolerance=scenario.options.tolerance or DEFAULT_TOLERANCE,
        wait_for_proposal=scenario.options.wait_for_proposal and name not in scenario.disruptors,
        angles=scenario.angles,
    )


def live_member_of(scenario: Scenario, name: str, more_listeners: tuple[str, ...]) -> Member:
    """With measured poses, a live robot's first value comes from its driver."""
    member = member_of(scenario, name, more_listeners)
    if scenario.motion and scenario.motion.is_measured:
        return replace(member, initial=(0.0, 0.0), wait_for_proposal=True)
    return member


def readings_of(scenario: Scenario, name: str) -> Readings | None:
    if scenario.tracking is None:
        return None
    initial = scenario.initial[name]
    script = scenario.sensing.sensors[name].script(initial) if scenario.sensing else None
    return Readings(scenario.tracking, initial, scenario.angles, script)


def place_of(scenario: Scenario, motion: Motion, name: str, namespace: str = "/") -> Place:
    liars = [each for each in scenario.pose_lies if scenario.pose_lie_of(each)]
    place = motion.place_of(name, namespace, has_slot=name in scenario.slotted, pose_liars=liars)
    place = replace(place, radio_range=scenario.radio_range)
    if not (leaders := scenario.leaders):
        return place
    others = [each for each in scenario.slotted if each != name]
    gaps = [
        abs(slots[each] - slots[name]) for slots in leaders.every_shape(motion) for each in others
    ]
    return replace(
        place,
        travels=True,
        shapes=tuple(
            x for each in leaders.shapes.values() for x in (each[name].real, each[name].imag)
        ),
        slot_spacing=min(gaps, default=place.slot_spacing),
    )


def briefing_of(scenario: Scenario, name: str) -> Briefing | None:
    """Only a leader is told the route."""
    if not (leaders := scenario.leaders) or name not in leaders.robots:
        return None
    bounds = leaders.bounds(scenario.motion, scenario.slotted)
    return leaders.briefing(name, bounds, scenario.in_neighbours)


def links_of(scenario: Scenario, name: str) -> Links | None:
    if scenario.changes is None:
        return None
    return Links([(scenario.changes.linking_of(name), scenario.in_neighbours[name])])


def rounds_of(scenario: Scenario, name: str, member: Member | None = None) -> Rounds:
    member, disruption = member or member_of(scenario, name), scenario.disruptors.get(name)
    source: Readings | Part | None = readings_of(scenario, name)
    if scenario.leaders:
        source = Part.given(scenario.leaders.convoy, briefing_of(scenario, name), scenario.timing)
    links = links_of(scenario, name)
    watched = len(member.in_neighbours) - len(scenario.in_neighbours[name])
    neighbourhood = neighbourhood_of(scenario.rule, member, source, links, disruption, watched)
    return (DisruptorRounds if disruption else Rounds)(neighbourhood, scenario.timing, member)
