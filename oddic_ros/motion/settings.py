"""What a driver is told. The defaults suit a TurtleBot3 Burger."""

import math
import posixpath
from functools import cached_property

from oddic_ros.errors import SettingError
from oddic_ros.motion.bases import BURGER
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.sources import Sources
from oddic_ros.protocol.member import Names
from oddic_ros.settings import BOX, Settings, Vector, setting

CONTROL_PERIOD = 0.05
# A driver's status is also its heartbeat. Driver and guard each give the other up after PULSE_LOST.
STATUS_PERIOD = 0.2
PULSE_LOST = 0.5
# A robot this many metres from its slot has arrived.
IN_THE_SLOT = 0.05
# The slowest base that the defaults allow for, in seconds and m/s^2.
_USUAL_LATENCY = 0.6
_USUAL_BRAKING = 0.1
_USUAL_CLEARANCE = 0.05


class Driving(Settings):
    """The same for the whole fleet."""

    max_speed: float = setting("Metres a second.", 0.22, above=0, at_most=10)
    max_turn_rate: float = setting("Radians a second.", 2.84, above=0, at_most=50)
    max_wheel_speed: float | None = setting(
        "Metres a second of either wheel. Default: 0.2 up to a max_speed of 0.22, else no limit.",
        None,
        above=0,
    )
    track_width: float | None = setting(
        "Metres between the wheels. Default: 0.16.", None, above=0, at_most=10
    )
    latency: float | None = setting(
        "The most seconds from a command to seeing it in the pose. Default: 0.6.",
        None,
        at_least=0,
        at_most=5,
    )
    deceleration: float | None = setting(
        "The least m/s^2 that the base brakes with. Default: 0.1, or to stop within 0.5 m.",
        None,
        at_least=0.01,
    )
    separation: float = setting("Metres that two centres must keep apart.", 0.22, above=0)
    arena: Vector | None = setting(
        "x_min, y_min, x_max, y_max, which no robot may cross.", None, parts=BOX
    )
    odometry: str = setting(
        "Poses are in the shared frame, or read zero at the start pose, or the first_pose is the "
        "start pose; auto goes by their frame.",
        "auto",
        choices=("auto", "start", "first_pose", "shared"),
    )
    cmd_vel_type: str = setting(
        "The message that the base takes; auto follows its subscription.",
        "auto",
        choices=("auto", "twist", "twist_stamped"),
    )
    odometry_timeout: float = setting("Stop after this many seconds without a pose.", 0.5, above=0)
    consensus_timeout: float = setting(
        "Stop this many seconds after the last word from the fleet.", 1.5, above=0
    )
    blind_distance: float | None = setting(
        "Metres to drive without seeing the pose follow. Default: 1.1 s at top speed, or 0.3.",
        None,
        at_least=0.1,
    )
    clearance: float | None = setting(
        "Metres to keep between the body and an obstacle. Default: 0.05.",
        None,
        at_least=0.01,
        at_most=5,
    )
    scan_timeout: float | None = setting(
        "Stop once the latest scan is this many seconds old. Default: 1.", None, above=0
    )
    relay_stops: bool = setting("Pass the fleet's emergency stop from driver to driver.", True)

    def _check(self) -> None:
        if self.arena is None:
            return
        x_min, y_min, x_max, y_max = self.arena
        if min(x_max - x_min, y_max - y_min) <= 2 * self.keep_apart:
            raise SettingError("arena", "leaves no room; write x_min, y_min, x_max, y_max")

    @property
    def keep_apart(self) -> float:
        """The separation, and what two robots can travel while a command is on its way."""
        return self.separation + 3 * CONTROL_PERIOD * self.max_speed

    @property
    def body_radius(self) -> float:
        return self.separation / 2

    @cached_property
    def keep_clear(self) -> float:
        """The metres from a robot's centre to any obstacle."""
        return self.body_radius + (self.clearance or _USUAL_CLEARANCE)

    @cached_property
    def floor(self) -> Vector | None:
        """The part of the arena that a robot's centre may be in."""
        if not self.arena:
            return None
        (x_min, y_min, x_max, y_max), radius = self.arena, self.keep_apart / 2
        return x_min + radius, y_min + radius, x_max - radius, y_max - radius

    @cached_property
    def blind(self) -> float:
        """A fast robot needs longer to get going, so it must be given further."""
        return self.blind_distance or max(0.3, 1.1 * self.max_speed)

    @cached_property
    def stride(self) -> float:
        """The metres that a pose must move by to be seen to follow."""
        return self.blind / 7.5

    @cached_property
    def lag(self) -> float:
        """The latency, and the step in which the driver answers."""
        return CONTROL_PERIOD + (_USUAL_LATENCY if self.latency is None else self.latency)

    @cached_property
    def braking(self) -> float:
        return self.deceleration or max(_USUAL_BRAKING, self.max_speed**2)

    @cached_property
    def top_speed(self) -> float:
        """A later base drives slower, so that it stops within the same distance."""
        speed = min(self.max_speed, self._wheel_limit)
        if self.latency is None or self.latency <= _USUAL_LATENCY:
            return speed
        usual = speed * (CONTROL_PERIOD + _USUAL_LATENCY) + speed**2 / (2 * self.braking)
        return self.speed_to_stop_within(usual, self.lag)

    @cached_property
    def seconds_to_stop(self) -> float:
        return self.lag + self.top_speed / self.braking

    @cached_property
    def most_unseen(self) -> float:
        """The metres that may have been commanded and not seen, braking included."""
        speed = self.top_speed
        return max(1.3 * self.blind, speed * (self.lag + 0.3) + speed**2 / (2 * self.braking))

    @cached_property
    def most_doubt(self) -> float:
        """No driver is ever this many metres unsure of its pose, so no peer is given more room."""
        return 3 * self.most_unseen

    def speed_to_stop_within(self, metres: float, delay: float) -> float:
        return math.sqrt((self.braking * delay) ** 2 + 2 * self.braking * metres) - (
            self.braking * delay
        )

    def within_wheel_limit(self, velocity: Velocity) -> Velocity:
        """The same curve, driven slowly enough for the outer wheel."""
        track = self.track_width or BURGER["track_width"]
        outer = abs(velocity.forward) + abs(velocity.turn) * track / 2
        if outer <= self._wheel_limit:
            return velocity
        share = self._wheel_limit / outer
        return Velocity(share * velocity.forward, share * velocity.turn)

    @cached_property
    def _wheel_limit(self) -> float:
        is_like_a_burger = self.max_speed <= BURGER["max_speed"]
        return self.max_wheel_speed or (BURGER["max_wheel_speed"] if is_like_a_burger else math.inf)


class Place(Settings):
    """One robot's part in the formation."""

    start: Vector | None = setting(
        "x, y and yaw at the start, in the shared frame.", None, parts=("x", "y", "yaw")
    )
    measured: bool = setting("No robot has a start pose; propose from the first pose.", False)
    offset: Vector = setting(
        "x and y of this robot's slot from the agreed point.", (0.0, 0.0), parts=("x", "y")
    )
    height: float = setting("z of its slot, for a controller that flies.", 0.0)
    travels: bool = setting("Follow the robot's course topic, in place of agreed.", False)
    shapes: Vector = setting("x and y of its slot in each further shape, in one list.", ())
    has_slot: bool = setting("A robot without one keeps well clear of those that have.", True)
    own_controller: bool = setting("Publish the slot, and leave the wheels alone.", False)
    slot_spacing: float = setting("Metres to the nearest other slot.", 1.0, at_least=0)
    parking_radius: float = setting(
        "Where robots share a slot: this near to it, stop on meeting another.", 0.0, at_least=0
    )
    radio_range: float | None = setting("Tell the robot which peers are this near.", None, above=0)
    peer_odometry: Names = setting("The pose topics of the robots to avoid.", ())
    peer_starts: Vector = setting("x, y and yaw at the start for each of those, in one list.", ())
    peers: Names = setting("The absolute namespace of each of those, to hear its driver.", ())
    peer_wheel_odometry: Names = setting("The wheel_odom of each; empty for the default.", ())
    below_scan: Names = setting(
        "The peers, by name or pose topic, that this robot's beam misses.", (), broadcast=True
    )

    def _check(self) -> None:
        count = len(self.peer_odometry)
        if len(self.shapes) % 2:
            raise SettingError("shapes", "write x and y for each shape")
        if not self.measured and len(self.peer_starts) != 3 * count:
            raise SettingError("peer_starts", f"write {3 * count} numbers: x, y, yaw for each peer")
        for name in ("peers", "peer_wheel_odometry"):
            if len(getattr(self, name)) not in (0, count):
                raise SettingError(name, f"write one for each of the {count} in peer_odometry")

    @property
    def mark(self) -> Pose | None:
        return None if self.measured else Pose(*self.start or ())

    def offset_in(self, shape: float) -> complex | None:
        offsets, first = (*self.offset, *self.shapes), 2 * round(shape)
        return complex(*offsets[first : first + 2]) if 0 <= first < len(offsets) else None

    def peer_mark(self, peer: int) -> Pose | None:
        return None if self.measured else Pose(*self.peer_starts[3 * peer : 3 * peer + 3])

    def peer_sources(self, peer: int) -> Sources:
        wheels = self.peer_wheel_odometry[peer] if self.peer_wheel_odometry else ""
        pose = self.peer_odometry[peer]
        usual = posixpath.join(self.peers[peer], "odom") if self.peers else pose
        return Sources(pose, wheels or usual, bool(wheels))
