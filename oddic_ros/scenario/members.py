"""Each robot's share of a scenario: all that it is told."""

from dataclasses import replace

from oddic_ros.consensus.attacks import Attack
from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.graphs.graph import hops_from, reverse
from oddic_ros.protocol.disruptor import DisruptorRounds
from oddic_ros.protocol.member import DEFAULT_TOLERANCE, Member
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.scenario.model import Scenario


def require_member(scenario: Scenario, name: str) -> None:
    if name not in scenario.initial:
        raise BadInputError(
            f"{scenario.name}: has no robot named {name!r}; {suggestion(name, scenario.robots)}"
        )


def member_of(scenario: Scenario, name: str, more_listeners: tuple[str, ...] = ()) -> Member:
    require_member(scenario, name)
    graph = scenario.in_neighbours
    listeners = reverse(graph)
    hops_to_us, hops_from_us = hops_from(name, graph), hops_from(name, listeners)
    longest_lead = max((hops_from_us.get(each, 0) for each in graph[name]), default=0)
    # Any other listener holds this robot up until it has heard it, so it needs no waiting for.
    last = scenario.timing.rounds or 0
    unnoticed = [each for each in listeners[name] if hops_to_us.get(each, last) >= last]
    disruption = scenario.disruptors.get(name)
    watched = disruption.watched(scenario.compliant) if isinstance(disruption, Attack) else ()
    return Member(
        initial=scenario.initial[name],
        in_neighbours=(*graph[name], *watched),
        listeners=(*(unnoticed if scenario.timing.rounds is not None else ()), *more_listeners),
        startup_rounds=max(*hops_to_us.values(), longest_lead) + 1,
        tolerance=scenario.options.tolerance or DEFAULT_TOLERANCE,
        wait_for_proposal=scenario.options.wait_for_proposal and name not in scenario.disruptors,
    )


def live_member_of(scenario: Scenario, name: str, more_listeners: tuple[str, ...]) -> Member:
    """With measured poses, a live robot's first value comes from its driver."""
    member = member_of(scenario, name, more_listeners)
    if scenario.motion and scenario.motion.is_measured:
        return replace(member, initial=(0.0, 0.0), wait_for_proposal=True)
    return member


def rounds_of(scenario: Scenario, name: str, member: Member | None = None) -> Rounds:
    member = member or member_of(scenario, name)
    if disruption := scenario.disruptors.get(name):
        in_degree = len(scenario.in_neighbours[name])
        return DisruptorRounds(disruption, scenario.rule, scenario.timing, member, in_degree)
    return Rounds.following(scenario.rule, scenario.timing, member)
