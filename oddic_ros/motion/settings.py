"""What a driver is told. The defaults suit a TurtleBot3 Burger."""

from dataclasses import dataclass

from oddic_ros.errors import SettingError
from oddic_ros.protocol.member import Names
from oddic_ros.settings import Settings, Vector, setting

CONTROL_PERIOD = 0.05


@dataclass(frozen=True, kw_only=True)
class Driving(Settings):
    """The same for the whole fleet."""

    max_speed: float = setting("Metres a second.", 0.22, above=0, at_most=10)
    max_turn_rate: float = setting("Radians a second.", 2.84, above=0, at_most=50)
    separation: float = setting("Metres that two centres must keep apart.", 0.22, above=0)
    arena: Vector | None = setting("x_min, y_min, x_max, y_max, which no robot may cross.", None)
    odometry: str = setting(
        "Odometry counts from the start pose, or is in the shared frame; auto goes by its frame.",
        "auto",
        choices=("auto", "start", "shared"),
    )
    cmd_vel_type: str = setting(
        "The message that the base takes; auto follows its subscription.",
        "auto",
        choices=("auto", "twist", "twist_stamped"),
    )
    odometry_timeout: float = setting("Stop after this many seconds without a pose.", 0.5, above=0)
    consensus_timeout: float = setting(
        "Stop after this many seconds without an agreed value.", 1.5, above=0
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.arena is None:
            return
        _require_length(self, "arena", 4, "x_min, y_min, x_max, y_max")
        x_min, y_min, x_max, y_max = self.arena
        if min(x_max - x_min, y_max - y_min) <= 2 * self.keep_apart:
            raise SettingError("arena", "leaves no room; write x_min, y_min, x_max, y_max")

    @property
    def keep_apart(self) -> float:
        """The separation, and what two robots can travel while a command is on its way."""
        return self.separation + 3 * CONTROL_PERIOD * self.max_speed


@dataclass(frozen=True, kw_only=True)
class Topics(Settings):
    odom: str = setting("The odometry topic, absolute or in the robot's namespace.", "odom")
    cmd_vel: str = setting("The velocity topic, absolute or in the robot's namespace.", "cmd_vel")


@dataclass(frozen=True, kw_only=True)
class Place(Settings):
    """One robot's part in the formation."""

    start: Vector = setting("x, y and yaw at the start, in the shared frame.", (0.0, 0.0, 0.0))
    offset: Vector = setting("x and y of this robot's slot from the agreed point.", (0.0, 0.0))
    has_slot: bool = setting("A robot without one keeps well clear of those that have.", True)
    slot_spacing: float = setting("Metres to the nearest other slot.", 1.0, at_least=0)
    parking_radius: float = setting(
        "Where robots share a slot: this near to it, stop on meeting another.", 0.0, at_least=0
    )
    peer_odometry: Names = setting("The odometry topics of the robots to avoid.", ())
    peer_starts: Vector = setting("x, y and yaw at the start for each of those, in one list.", ())

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_length(self, "start", 3, "x, y, yaw")
        _require_length(self, "offset", 2, "x, y")
        _require_length(self, "peer_starts", 3 * len(self.peer_odometry), "x, y, yaw for each peer")


def _require_length(settings: Settings, name: str, length: int, meaning: str) -> None:
    if len(getattr(settings, name)) != length:
        raise SettingError(name, f"write {length} numbers: {meaning}")
