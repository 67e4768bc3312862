"""A compliant robot."""

import math
import time
from typing import Any

from oddic_ros.errors import BadInputError
from oddic_ros.nodes.common.parameters import declare, origin_of
from oddic_ros.nodes.robot import parameters
from oddic_ros.nodes.robot.peer_node import PeerNode
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import State
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing
from oddic_ros.settings import show

_SECONDS_BETWEEN_NEWS = 10.0


class RobotNode(PeerNode):
    _quiet_until = -math.inf

    def __init__(self, **options: Any) -> None:
        super().__init__("robot", **options)
        rule = parameters.declare_rule(self)
        timing, member = declare(self, Timing), declare(self, Member)
        readings = parameters.declare_readings(self, member)
        part = parameters.declare_part(self, timing)
        if readings and part:
            raise BadInputError(f"{origin_of(self)}: keep tracking.lag or leaders.lag, not both")
        links = parameters.declare_links(self, member)
        neighbourhood = neighbourhood_of(rule, member, part or readings, links)
        self.take_part(Rounds(neighbourhood, timing, member), timing)
        heard = self.inbox.topics
        if len({*heard, self.outbox.topic}) <= len(heard):
            raise BadInputError(
                f"{self.get_fully_qualified_name()}: in_neighbours names this robot itself, or one "
                "neighbour twice; list each other robot once"
            )
        for warning in rule.method.warnings():
            self.get_logger().warning(warning)
        self.hear_proposals()

    def on_settled(self, state: State) -> None:
        if (now := time.monotonic()) >= self._quiet_until:
            self._quiet_until = now + _SECONDS_BETWEEN_NEWS
            self.get_logger().info(f"settled on {show(state.value)} by round {state.round}")
