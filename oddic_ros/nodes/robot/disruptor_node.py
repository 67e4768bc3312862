"""A robot that lies. It keeps the rounds like any other, so its values land where they should."""

import posixpath
from typing import Any

from oddic_ros.errors import BadInputError, listing
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.scenario_source import declare_scenario
from oddic_ros.nodes.robot.peer_node import PeerNode
from oddic_ros.protocol.member import LISTENERS, Names
from oddic_ros.scenario.members import live_member_of, rounds_of
from oddic_ros.settings import Settings, setting


class _Audience(Settings):
    listeners: Names = setting(LISTENERS, ())


class DisruptorNode(PeerNode):
    needs_its_sensor = False

    def __init__(self, **options: Any) -> None:
        super().__init__("disruptor", **options)
        scenario, name = declare_scenario(self), posixpath.basename(self.get_namespace())
        if name not in scenario.disruptors:
            raise BadInputError(
                f"{scenario.name}: {name!r} is not a liar; start this node in the namespace "
                f"of one ({listing(scenario.disruptors) or 'the scenario has none'})"
            )
        member = live_member_of(scenario, name, declare(self, _Audience).listeners)
        self.take_part(rounds_of(scenario, name, member), scenario.timing)
        if member.wait_for_proposal:
            self.hear_proposals()
