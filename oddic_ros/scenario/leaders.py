"""A validated `leaders` section: who knows the route, and what the formation can do."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from oddic_ros.errors import SettingError
from oddic_ros.graphs.graph import Graph
from oddic_ros.protocol.convoy.route import Posture, Route
from oddic_ros.protocol.convoy.settings import DEFAULT_SHAPE, Briefing, Convoy, Scripted
from oddic_ros.protocol.member import Names
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Settings, Vector, setting

Offsets = Mapping[str, complex]


class Order(Settings):
    at: float = setting("Seconds' worth of rounds into the run.", at_least=0, at_most=1e9)
    goal: Vector | None = setting("x and y, and perhaps the heading to end with.", None)
    shape: str | None = setting("The name of a shape.", None)
    robots: Names = setting("The leaders that it reaches. Default: all.", (), broadcast=True)

    def _check(self) -> None:
        if (self.goal is None) == (self.shape is None):
            raise SettingError("goal", "an order has a goal or a shape; give one of them")
        if self.goal and len(self.goal) not in (2, 3):
            raise SettingError("goal", "write [x, y] or [x, y, heading]")


@dataclass(frozen=True, kw_only=True)
class Leaders:
    robots: Names
    waypoints: tuple[Vector, ...]
    speed: float
    max_faults: int
    lag: int
    wait: float
    # None if the formation does not turn.
    turn_rate: float | None
    shapes: Mapping[str, Offsets]
    orders: tuple[Order, ...]
    goal_topic: str | None = None
    goal_frame: str | None = None

    @property
    def convoy(self) -> Convoy:
        has_posture = bool(self.turn_rate or self.shapes)
        return Convoy(lag=self.lag, max_faults=self.max_faults, has_posture=has_posture)

    @property
    def vouchers(self) -> int:
        """How many a robot must hear for more than `max_faults` of them to be compliant."""
        return 2 * self.max_faults + 1

    @cached_property
    def route(self) -> Route:
        return Route([complex(*each) for each in self.waypoints], self.speed, self.turn_rate)

    def every_shape(self, motion: Motion) -> list[Offsets]:
        return [motion.offsets, *self.shapes.values()]

    def offsets_in(self, motion: Motion, posture: Posture) -> Offsets:
        """From the origin, along the axes of the shared frame."""
        shapes = self.every_shape(motion)
        offsets = shapes[min(max(round(posture.shape), 0), len(shapes) - 1)]
        return {name: posture.slot(offset) - posture.point for name, offset in offsets.items()}

    def deaf(self, graph: Graph) -> list[str]:
        """The leaders that could not learn of a plan whose order they missed."""
        if len(self.robots) == 1 and not self.max_faults:
            return []
        return [name for name in self.robots if len(graph[name]) <= self.max_faults]

    def bounds(self, motion: Motion | None, slotted: Collection[str]) -> Vector | None:
        """Where the origin may be for every slot of every shape to be in the arena."""
        if not (motion and motion.driving.arena):
            return None
        slots = [offsets[name] for offsets in self.every_shape(motion) for name in slotted]
        if self.turn_rate:
            slots = [max(map(abs, slots)) * side for side in (1 + 1j, -1 - 1j)]
        xs, ys, room = (
            [s.real for s in slots],
            [s.imag for s in slots],
            motion.driving.keep_apart / 2,
        )
        extent = (min(xs) - room, min(ys) - room, max(xs) + room, max(ys) + room)
        return tuple(wall - reach for wall, reach in zip(motion.driving.arena, extent, strict=True))

    def briefing(self, leader: str, bounds: Vector | None, graph: Graph) -> Briefing:
        names = [DEFAULT_SHAPE, *self.shapes]
        script = [
            Scripted(
                each.at, float(names.index(each.shape)) if each.shape else -1.0, *each.goal or ()
            )
            for each in self.orders
            if leader in (each.robots or self.robots)
        ]
        return Briefing(
            waypoints=tuple(number for point in self.waypoints for number in point),
            speed=self.speed,
            wait=self.wait,
            turn_rate=self.turn_rate,
            shapes=tuple(self.shapes),
            bounds=bounds,
            takes_orders=not self.deaf(graph),
            orders=tuple(number for order in script for number in order),
            goal_topic=self.goal_topic,
            goal_frame=self.goal_frame,
        )

    def as_data(self) -> dict[str, Any]:
        always = ("robots", "waypoints", "speed", "max_faults", "lag", "wait")
        optional = {
            "turn_rate": self.turn_rate,
            "shapes": {
                name: {robot: (slot.real, slot.imag) for robot, slot in offsets.items()}
                for name, offsets in self.shapes.items()
            },
            "orders": [order.as_data() for order in self.orders],
            "goal_topic": self.goal_topic,
            "goal_frame": self.goal_frame,
        }
        return {
            **{key: getattr(self, key) for key in always},
            "turn": self.turn_rate is not None,
            **{key: value for key, value in optional.items() if value},
        }
