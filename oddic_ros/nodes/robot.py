"""A compliant robot."""

from typing import Any

from std_msgs.msg import Float64MultiArray

from oddic_ros.consensus.rules import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.nodes import topics
from oddic_ros.nodes.diagnostics import Diagnostics
from oddic_ros.nodes.parameters import declare
from oddic_ros.nodes.peer import PeerNode
from oddic_ros.nodes.runtime import run_alone
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario.advice import rule_warnings


class RobotNode(PeerNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("robot", **options)
        rule = declare(self, Rule, renamed={"name": "algorithm"})
        timing, member = declare(self, Timing), declare(self, Member)
        self.take_part(Rounds.following(rule, timing, member), timing)
        heard = self.inbox.topics
        if len({*heard, self.resolve_topic_name("state")}) <= len(heard):
            raise BadInputError(
                f"{self.get_fully_qualified_name()}: in_neighbours names this robot itself, or one "
                "neighbour twice; list each other robot once"
            )
        for warning in rule_warnings(rule):
            self.get_logger().warning(warning)
        self._diagnostics = Diagnostics(self, self.rounds, self.inbox, rule, self.alarm)
        topics.hear_any_publisher(self, Float64MultiArray, "proposal", self._on_proposal)

    def each_second(self) -> None:
        super().each_second()
        self._diagnostics.publish(self.alarm.now())

    def _on_proposal(self, message: Float64MultiArray) -> None:
        try:
            self.rounds.propose(message.data)
        except BadInputError as error:
            self.get_logger().warning(f"ignored: {error}", throttle_duration_sec=10.0)
        else:
            self.advance()


def main() -> None:
    run_alone(RobotNode)
