"""The topics on which a driver is stopped and released."""

import time
import uuid
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from std_msgs.msg import Bool, String

from oddic_ros.motion import topic_names
from oddic_ros.motion.stops import Stop, Stops
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER, LatchedPublishers
from oddic_ros.nodes.common.runtime import FleetNode

# A release waits this long, for the graph to show its publisher and for a stop that it overtook.
_SECONDS_TO_JUDGE = 0.15
_SECONDS_BETWEEN_LOOKS = 2.0
_MARKS_KEPT = 64


class _Release:
    """The releases on one topic that do not say which presses they mean."""

    def __init__(self, node: FleetNode, topic: str, lifts: Sequence[Stop]) -> None:
        self.topic, self.lifts = topic, lifts
        self.publishers = LatchedPublishers(node, topic)
        self.heard_at: float | None = None
        # The topic's only publisher made the press, and its messages keep their order.
        self.is_in_order = False

    def hear(self) -> None:
        self.publishers.look()
        self.heard_at = self.heard_at or time.monotonic()


class EmergencyStop:
    def __init__(
        self,
        node: FleetNode,
        stops: Stops,
        overrule: Callable[[], None],
        changed: Callable[[], None],
    ) -> None:
        self.last_order = ""
        self._node, self._stops = node, stops
        self._overrule, self._changed = overrule, changed
        # What is heard this early may have been latched at any time.
        self._in_touch_from = time.monotonic() + SECONDS_TO_HAND_OVER
        self._looked_at = 0.0
        self._marks: deque[str] = deque(maxlen=_MARKS_KEPT)
        self._by_order = _Release(node, topic_names.ORDER, list(Stop))
        self._releases = [self._by_order]
        fleets = topics.beside(node, topic_names.EMERGENCY_STOP)
        # In the root namespace the two are one topic, which is then the fleet's.
        own = {node.resolve_topic_name(topic_names.EMERGENCY_STOP): Stop.ROBOT}
        for topic, stop in {**own, node.resolve_topic_name(fleets): Stop.FLEET}.items():
            self._releases.append(release := _Release(node, topic, [stop]))
            # No one subscription matches every publisher, survives a lost packet and hears what
            # was latched.
            for qos in (topics.best_effort(10), 10):
                node.create_subscription(Bool, topic, partial(self._on_button, release), qos)
            on_latched = partial(self._on_latched_button, release)
            node.create_subscription(Bool, topic, on_latched, topics.latched(1))
        node.create_subscription(String, topic_names.ORDER, self._on_order, 10)

    def watch(self) -> None:
        """Call it several times a second."""
        now = time.monotonic()
        # Asking the graph is slow, and matters most while a stop holds.
        if now > self._looked_at + _SECONDS_BETWEEN_LOOKS / (4 if self._stops.held else 1):
            self._looked_at = now
            for release in self._releases:
                release.publishers.look()
        for release in self._releases:
            release.is_in_order &= release.lifts[0] in self._stops.held
            if release.heard_at and now > release.heard_at + _SECONDS_TO_JUDGE:
                self._judge(release, release.heard_at)
                release.heard_at = None

    def _press(self, stop: Stop) -> None:
        now, is_new = time.monotonic(), stop not in self._stops.held
        self._stops.press(stop, uuid.uuid4().hex[:12], now, is_witnessed=now > self._in_touch_from)
        if is_new:
            self._changed()

    def _on_button(self, release: _Release, message: Bool) -> None:
        (stop,) = release.lifts
        if message.data:
            is_new, release.heard_at = stop not in self._stops.held, None
            self._press(stop)
            if is_new:
                release.is_in_order = self._has_one_publisher(release)
        elif stop in self._stops.held:
            release.hear()

    def _on_latched_button(self, release: _Release, message: Bool) -> None:
        """Only a publisher that latches can match this subscription."""
        self._on_button(release, message)
        if message.data:
            release.publishers.note_delivery()

    def _on_order(self, message: String) -> None:
        """A verb, and then a mark if the order is repeated until the status confirms it.

        `stop` and `release` are for anyone. `oddic stop --release` says `lift MARK TOKEN...`, which
        names the presses that it came after, or `overrule MARK`.
        """
        words: list[str] = [*message.data[:400].split(), "", ""]
        verb, mark, *tokens = words
        is_repeat = bool(mark) and mark in self._marks
        if verb == "stop":
            self._press(Stop.OPERATOR)
            self._by_order.publishers.note_delivery()
        elif verb == "lift":
            self._stops.lift_presses(tokens, time.monotonic())
        elif verb == "overrule" and not (is_repeat or self._stops.held):
            self._overrule()
        elif verb == "release" and not is_repeat:
            self._by_order.hear()
        if verb != "stop" and not is_repeat:
            self._marks.append(mark)
        self.last_order = f"{verb} {mark}"[:100].strip()
        self._changed()

    def _has_one_publisher(self, release: _Release) -> bool:
        return bool(self._node.count_publishers(release.topic) == 1)

    def _judge(self, release: _Release, heard_at: float) -> None:
        stops, latching = self._stops, release.publishers.handing_over()
        held = [stop for stop in release.lifts if stop in stops.held]
        if release is self._by_order and not held:
            # Never with a lift, so that ending an emergency does not set a lost robot going.
            if all(found_at > self._in_touch_from for found_at in latching):
                self._overrule()
            return
        is_in_order = release.is_in_order and self._has_one_publisher(release)
        for stop in held:
            if not all(stops.came_before_publisher(stop, found_at) for found_at in latching):
                doubt = "may have been latched before the stop"
            elif not stops.came_before(stop, heard_at, is_in_order=is_in_order):
                doubt = "came together with a stop"
            else:
                stops.lift(stop, time.monotonic())
                self._changed()
                continue
            self._node.get_logger().info(
                f"ignored a release on {release.topic} that {doubt}; send it again in a few "
                "seconds, or run `oddic stop FILE --release`",
                throttle_duration_sec=SECONDS_TO_HAND_OVER,
            )
