"""What only the ROS graph can tell a pilot: whether its base and guard are there, and only once."""

from std_msgs.msg import Bool

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Velocity
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.settings import PULSE_LOST, Driving, Place
from oddic_ros.motion.sources import Topics
from oddic_ros.motion.status import Halt
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.driver.cmd_vel_publisher import CmdVelPublisher

WATCH_PERIOD = 0.1
# Counted in this process's own watches, so that a stall here is not blamed on the guard.
_WATCHES_UNTIL_LOST = round(PULSE_LOST / WATCH_PERIOD)
# Asking the graph is slow.
_WATCHES_A_LOOK = 4
_NO_GUARD = "no guard_node answers that can reach the base; restart this robot if that lasts"


class ConnectionMonitor:
    def __init__(
        self,
        node: FleetNode,
        pilot: Pilot,
        driving: Driving,
        place: Place,
        names: Topics,
        *,
        guarded: bool,
    ) -> None:
        self.wheels: CmdVelPublisher | None = None
        self._node = node
        self._pilot = pilot
        self._is_guarded = guarded
        self._watches, self._unanswered = 0, _WATCHES_UNTIL_LOST
        self._sources = [node.resolve_topic_name(each) for each in names.sources("").topics]
        self._states = [f"{topics.beside(node, name)}/state" for name in place.peers]
        if not place.own_controller:
            self.wheels = CmdVelPublisher(node, names.cmd_vel, driving.cmd_vel_type)
            node.create_subscription(
                Bool, topic_names.GUARD_PULSE, self._on_pulse, topics.best_effort(1)
            )
        self.watch()

    def send(self, velocity: Velocity) -> None:
        if self.wheels:
            self.wheels.send(velocity)

    def watch(self) -> None:
        """Call every WATCH_PERIOD."""
        if self.wheels is None:
            return
        self._watches, self._unanswered = self._watches + 1, self._unanswered + 1
        if self._watches % _WATCHES_A_LOOK == 0:
            self._look()
        is_heard = self.wheels.is_heard
        if self.wheels.problem or not is_heard:
            self.wheels.check()
        self._set(Halt.NO_BASE, None if is_heard else self.wheels.problem or "no base yet")
        is_lost = self._is_guarded and self._unanswered >= _WATCHES_UNTIL_LOST
        self._set(Halt.NO_GUARD, _NO_GUARD if is_lost else None)

    def _look(self) -> None:
        count = self._node.count_publishers
        self._pilot.pose_monitor.sources = max(map(count, self._sources))
        for peer, state in zip(self._pilot.peers, self._states, strict=False):
            peer.is_in_the_rounds = peer.status is None and count(state) > 0

    def _set(self, halt: Halt, problem: str | None) -> None:
        if problem:
            self._pilot.connection_faults[halt] = problem
        else:
            self._pilot.connection_faults.pop(halt, None)

    def _on_pulse(self, message: Bool) -> None:
        if message.data:
            self._unanswered = 0
