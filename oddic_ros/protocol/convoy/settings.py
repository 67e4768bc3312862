"""What every robot of a convoy is told, and what only its leaders are."""

from typing import NamedTuple

from oddic_ros.consensus.stages import MOST_LAG, Relaying, Stages
from oddic_ros.errors import SettingError
from oddic_ros.protocol.member import Names
from oddic_ros.settings import BOX, Settings, Vector, require_topic_name, setting

LAG = "The rounds that the route has to reach every robot."
MAX_FAULTS = "The most liars that any one robot may hear, leaders among them."
SPEED = "Metres a second."
WAIT = "Seconds at the first waypoint, in which to form up."
GOAL_TOPIC = "The topic of goals, in the fleet's namespace and in a leader's. Default: goal_pose."
GOAL_FRAME = "The only frame that a goal may be in. Default: map, or that of the poses."
DEFAULT_SHAPE = "default"
FURTHEST = 1e8


class Convoy(Settings):
    lag: int = setting(LAG, at_least=2, at_most=MOST_LAG)
    max_faults: int = setting(MAX_FAULTS, 0, at_least=0)
    has_posture: bool = setting("Agree on a heading and a shape, besides x and y.", False)

    @property
    def tracking(self) -> Relaying:
        return Relaying(lag=self.lag, max_faults=self.max_faults)

    @property
    def stages(self) -> Stages:
        return Stages(self.lag, 4 if self.has_posture else 2)


class Scripted(NamedTuple):
    """An order that a scenario gives. A shape below 0 makes it a goal."""

    at: float
    shape: float = -1.0
    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0


class Briefing(Settings):
    waypoints: Vector = setting("x and y of each, in one list. Unset, the robot follows.", ())
    speed: float = setting(SPEED, 0.1, at_least=1e-6)
    wait: float = setting(WAIT, 0.0, at_least=0)
    turn_rate: float | None = setting(
        "Radians a second. Unset, it never turns.", None, at_least=1e-6
    )
    shapes: Names = setting(f"The names of the shapes besides {DEFAULT_SHAPE}.", ())
    bounds: Vector | None = setting(
        "Where a goal may be: x_min, y_min, x_max, y_max.", None, parts=BOX
    )
    takes_orders: bool = setting("Whether a change of plan can reach every leader.", True)
    orders: Vector = setting("Seconds, shape or -1, x, y and heading of each, in one list.", ())
    goal_topic: str | None = setting(GOAL_TOPIC, None)
    goal_frame: str | None = setting(GOAL_FRAME, None)

    def _check(self) -> None:
        require_topic_name("goal_topic", self.goal_topic)
        for key, size in (("waypoints", 2), ("orders", len(Scripted._fields))):
            if len(getattr(self, key)) % size:
                raise SettingError(key, f"write {size} numbers for each")

    @property
    def points(self) -> list[complex]:
        return list(map(complex, self.waypoints[::2], self.waypoints[1::2]))

    @property
    def script(self) -> list[Scripted]:
        size = len(Scripted._fields)
        return sorted(
            Scripted(*self.orders[i : i + size]) for i in range(0, len(self.orders), size)
        )
