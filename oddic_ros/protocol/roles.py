"""Puts together what a robot does in a step, from its rule, its sources and any disruption."""

from oddic_ros.consensus.behaviour import Behaviour, Disruptive
from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stage_liar import StageLiar
from oddic_ros.protocol.convoy.guide import Guide, Part
from oddic_ros.protocol.links import Links
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.neighbourhood import Neighbourhood
from oddic_ros.protocol.payload import OneValue, Payload, Tracker
from oddic_ros.protocol.readings import Readings


def role(
    rule: Rule,
    member: Member,
    source: Readings | Part | None = None,
    links: Links | None = None,
    disruption: Disruption | None = None,
    watched: int = 0,
) -> Neighbourhood:
    """The last `watched` of the member's in-neighbours are the robots that a liar watches."""
    in_degree, angles = len(member.in_neighbours) - watched, member.angles
    payload: Payload
    if isinstance(source, Part):
        payload = Guide(rule, source, member.initial, in_degree, disruption)
        return Neighbourhood(payload, rule, in_degree, links)
    rule.require_dimension(dimension := len(member.initial))
    if source:
        liar = StageLiar(disruption, angles, dimension) if disruption else None
        payload = Tracker(rule, angles, source, in_degree, liar)
    elif disruption:
        payload = OneValue(Disruptive(disruption, rule, angles, in_degree, dimension), member)
    else:
        payload = OneValue(Behaviour(rule, angles, in_degree, dimension), member)
    return Neighbourhood(payload, rule, in_degree, links)
