"""The node behind `oddic stop` and `oddic status`: it listens to a fleet, and gives it orders."""

import os
import posixpath
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Bool, Float64MultiArray, String

from oddic_ros.errors import printable
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.status import DriverStatus, Halt
from oddic_ros.motion.stops import Stop
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.context import ros_context
from oddic_ros.nodes.common.pose_subscriber import forget_subscriptions, hear_driver, hear_poses
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.protocol.messages import State, parse_state
from oddic_ros.scenario.model import Scenario

_SECONDS_FRESH = 3.0
_SECONDS_BETWEEN_ORDERS = 0.2


@dataclass
class Sighting:
    """The latest from one robot."""

    state: State | None = None
    # The robot node's diagnostics, with its message under "message".
    report: dict[str, str] = field(default_factory=dict)
    # What a robot that tracks says of its sensor.
    reading: str = "ok"
    driver: DriverStatus | None = None
    pose: Pose | None = None
    locator: Locator | None = None
    heard_at: dict[str, float] = field(default_factory=dict)

    @property
    def is_found(self) -> bool:
        return any(map(self.is_fresh, ("state", "report", "driver")))

    @property
    def fingerprint(self) -> str:
        return self.report.get("fingerprint") or (self.driver.scenario if self.driver else "")

    def is_fresh(self, source: str) -> bool:
        """`source` is the name of one of the fields above."""
        return source in self.heard_at and time.monotonic() - self.heard_at[source] < _SECONDS_FRESH

    def note(self, source: str, news: object) -> None:
        setattr(self, source, news)
        self.heard_at[source] = time.monotonic()


class Operator:
    def __init__(self, scenario: Scenario, namespace: str) -> None:
        self.robots = {name: Sighting() for name in scenario.robots}
        self.mark = os.urandom(4).hex()
        self._confirmed: set[str] = set()
        self._pressed_by: dict[str, dict[str, float]] = {name: {} for name in scenario.robots}
        self._scenario = scenario
        self._homes = {name: posixpath.join(namespace, name) for name in scenario.robots}
        self._node = FleetNode("operator", namespace=namespace, start_parameter_services=False)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        for name in scenario.robots if scenario.motion else ():
            hear_driver(self._node, self._homes[name], partial(self._on_driver, name))

    def listen_to_everything(self) -> None:
        node, motion = self._node, self._scenario.motion
        node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 1000)
        for name, sighting in self.robots.items():
            on_state = partial(self._on_state, name)
            topics.hear_any_publisher(node, Float64MultiArray, f"{name}/state", on_state)
            if motion:
                sighting.locator = motion.locator(name)
                sources = motion.sources(name, node.get_namespace())
                hear_poses(node, sources, sighting.locator, partial(self._on_pose, name))

    def has_heard_everything(self) -> bool:
        sources = ["state", "report", *(["driver"] if self._scenario.motion else [])]
        return all(each.is_fresh(source) for each in self.robots.values() for source in sources)

    def halt_of(self, robot: str) -> Halt | None:
        sighting = self.robots[robot]
        return sighting.driver.halt if sighting.driver and sighting.is_fresh("driver") else None

    def wait(
        self, seconds: float, until: Callable[[], bool] = lambda: False, *, renews: bool = False
    ) -> None:
        """If it `renews`, the `seconds` count from the last robot to be found or to confirm.

        On a busy computer, and under SROS2 above all, robots are found one by one.
        """
        news, deadline = self._news(), time.monotonic() + seconds
        while time.monotonic() < deadline and not until():
            self._executor.spin_once(timeout_sec=0.05)
            if renews and self._news() > news:
                news, deadline = self._news(), time.monotonic() + seconds

    def finds_a_robot(self, seconds: float) -> bool:
        """By a subscription, since a discovery server would tell of no other topic."""
        subscriptions = [
            self._node.create_subscription(
                Float64MultiArray, f"{name}/state", lambda _: None, topics.best_effort(1)
            )
            for name in self.robots
        ]

        def is_found() -> bool:
            published = (self._node.count_publishers(each.topic_name) for each in subscriptions)
            return any(each.is_found for each in self.robots.values()) or any(published)

        self.wait(seconds, until=is_found)
        try:
            return is_found()
        finally:
            for each in subscriptions:
                self._node.destroy_subscription(each)

    def order(
        self, robots: Sequence[str], seconds: float, next_order: Callable[[str], str | None]
    ) -> None:
        """Send each robot its `next_order` until that is None for all. "" sends nothing yet."""
        publishers = {
            name: self._node.create_publisher(String, f"{name}/{topic_names.ORDER}", 1)
            for name in robots
        }

        def repeat() -> None:
            for name in robots:
                if text := next_order(name):
                    publishers[name].publish(String(data=text))

        timer = self._node.steady_timer(_SECONDS_BETWEEN_ORDERS, repeat)
        self.wait(seconds, lambda: all(next_order(name) is None for name in robots), renews=True)
        timer.cancel()

    def has_confirmed(self, robot: str) -> bool:
        """Whether it has ever told of an order with our mark."""
        return robot in self._confirmed

    def presses(self, robot: str) -> dict[Stop, tuple[str, float]]:
        """The token of each stop that holds it, and the latest time that it can have been made."""
        driver = self.robots[robot].driver if self.robots[robot].is_fresh("driver") else None
        notices = driver.stops if driver else ()
        return {stop: (token, self._pressed_by[robot][token]) for stop, token, _ in notices}

    def fleet_button(self) -> Callable[[bool], None]:
        """Made early, so that its readers have been found by the time it is used."""
        publisher = self._node.create_publisher(Bool, topic_names.EMERGENCY_STOP, topics.latched(1))
        return lambda is_pressed: publisher.publish(Bool(data=is_pressed))

    def repeat(self, action: Callable[[], None]) -> None:
        action()
        self._node.every(_SECONDS_BETWEEN_ORDERS, action)

    def close(self) -> None:
        self._executor.shutdown()
        forget_subscriptions()

    def _news(self) -> int:
        """It grows at most twice for each robot, so the wait has an end."""
        return len(self._confirmed) + sum(bool(each.heard_at) for each in self.robots.values())

    def _on_driver(self, name: str, status: DriverStatus) -> None:
        sighting = self.robots[name]
        sighting.note("driver", None if status.has_ended else status)
        if status.order.endswith(self.mark):
            self._confirmed.add(name)
        # A status that was held up makes a press look later, so the earliest estimate is the best.
        known, now = self._pressed_by[name], time.monotonic()
        self._pressed_by[name] = {
            token: min(now - age, known.get(token, now)) for _, token, age in status.stops
        }
        if sighting.locator:
            sighting.locator.adopt(status.frames)

    def _on_pose(self, name: str, _stamp: float, pose: Pose) -> None:
        self.robots[name].note("pose", pose)

    def _on_state(self, name: str, message: Float64MultiArray) -> None:
        if isinstance(state := parse_state(message.data, max(len(message.data) - 1, 1)), State):
            self.robots[name].note("state", state)

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            home, _, subject = status.name.partition(": ")
            name = posixpath.basename(home)
            if subject == "reading" and self._homes.get(name) == home:
                self.robots[name].note("reading", printable(status.message[:400]))
            if subject == "consensus" and self._homes.get(name) == home:
                facts = {each.key: each.value for each in status.values} | {
                    "message": status.message
                }
                self.robots[name].note("report", {k: printable(v[:400]) for k, v in facts.items()})


@contextmanager
def operating(
    scenario: Scenario, namespace: str, ros_arguments: Iterable[str]
) -> Iterator[Operator]:
    context = ros_context(list(ros_arguments), is_operator=True)
    with context, closing(Operator(scenario, namespace)) as operator:
        yield operator
