"""The topics on which a driver is stopped and released."""

import uuid
from collections.abc import Callable
from functools import partial

from std_msgs.msg import Bool, String

from oddic_ros.motion import topic_names
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.stops import Stop
from oddic_ros.nodes import topics
from oddic_ros.nodes.runtime import FleetNode


class Buttons:
    def __init__(
        self, node: FleetNode, pilot: Pilot, now: Callable[[], float], changed: Callable[[], None]
    ) -> None:
        self.last_order = ""
        self._pilot = pilot
        self._now = now
        self._changed = changed
        # The stops pressed since this driver has been listening for a while.
        self._witnessed: set[Stop] = set()
        fleets = topics.beside(node, topic_names.EMERGENCY_STOP)
        # In the root namespace the two are one topic, which is then the fleet's.
        own = {node.resolve_topic_name(topic_names.EMERGENCY_STOP): Stop.ROBOT}
        for topic, stop in {**own, node.resolve_topic_name(fleets): Stop.FLEET}.items():
            # No one subscription matches every publisher, survives a lost packet and hears what
            # was latched.
            for qos in (topics.best_effort(10), 10):
                node.create_subscription(Bool, topic, partial(self._on_button, stop, False), qos)
            on_latched = partial(self._on_button, stop, True)
            node.create_subscription(Bool, topic, on_latched, topics.latched(1))
        node.create_subscription(String, topic_names.ORDER, self._on_order, 10)

    def _on_button(self, stop: Stop, may_be_old: bool, message: Bool) -> None:
        stops, before = self._pilot.stops, set(self._pilot.stops.held)
        if message.data:
            stops.press(stop, uuid.uuid4().hex[:12])
            if not self._pilot.is_listening(self._now()):
                self._witnessed.add(stop)
        elif stop in self._witnessed or not may_be_old:
            # A release that was latched long ago must not undo a stop from before a restart.
            stops.lift(stop, self._now())
            self._witnessed.discard(stop)
        if stops.held != before:
            self._changed()

    def _on_order(self, message: String) -> None:
        """`stop` or `release`. A second word marks an order that is sent until it is confirmed."""
        order, _, mark = message.data.partition(" ")
        if order == "stop":
            self._pilot.stops.press(Stop.OPERATOR, "")
        elif order == "release" and not (mark and message.data == self.last_order):
            self._pilot.release(self._now())
        self.last_order = message.data[:100]
        self._changed()
