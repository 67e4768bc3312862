"""`motion.simulated`: how the built-in bodies and sensors fall short, and what befalls them."""

import math
from typing import ClassVar

import numpy as np

from oddic_ros.arrays import Floats, Points
from oddic_ros.errors import SettingError
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.settings import Settings, Vector, setting

POSE_FAULTS = ("frozen", "origin", "silent", "reset", "offset", "heading", "twin", "ghost")
FAULTS = (*POSE_FAULTS, "held", "joystick", "stop", "no_scan")
_WALKING = 0.5
_SANE = {"at_least": -1e6, "at_most": 1e6}


class Mishap(Settings):
    robot: str = setting("The robot that it happens to.")
    type: str = setting(f"One of: {', '.join(FAULTS)}.", choices=FAULTS)
    at: float = setting("Seconds into the run.", 0.0, at_least=0, at_most=1e9)
    until: float | None = setting(
        "When it is mended. Unset is never.", None, at_most=1e9, not_below="at"
    )
    by: Vector | None = setting(
        "For offset, [x, y] in metres. For heading, radians. For joystick and ghost, [m/s, rad/s].",
        None,
    )

    def _check(self) -> None:
        length, form = {
            "offset": (2, "offset needs `by: [x, y]`, in metres"),
            "heading": (1, "heading needs `by: ANGLE`, in radians"),
            "joystick": (2, "joystick needs `by: [m/s, rad/s]`"),
            "ghost": (2, "ghost needs `by: [m/s, rad/s]`"),
        }.get(self.type, (0, f"{self.type} takes no `by`; remove it"))
        if len(self.by or ()) != length or max(map(abs, self.by or (0,))) > 1e6:
            raise SettingError("by", form)

    def lasts_at(self, time: float) -> bool:
        return self.at <= time < (math.inf if self.until is None else self.until)


class UnknownObstacle(Obstacle):
    is_known: ClassVar[bool] = False
    to: Vector | None = setting(
        "[x, y] that its centre, or its first corner, moves to.", None, parts=("x", "y"), **_SANE
    )
    speed: float | None = setting("Metres a second. Default: 0.5.", None, above=0, at_most=100)
    at: float | None = setting("The second at which it sets off.", None, at_least=0, at_most=1e8)

    def _check(self) -> None:
        super()._check()
        if not self.to and (self.speed or self.at):
            raise SettingError(
                "speed" if self.speed else "at", "is for one that moves; add `to: [x, y]`"
            )

    @property
    def moves(self) -> bool:
        return self.to is not None

    def shift(self, times: Floats, /) -> Points:
        if not (self.to and (way := complex(*self.to) - self.corners[0])):
            return super().shift(times)
        shares = (times - (self.at or 0.0)) * (self.speed or _WALKING) / abs(way)
        return np.asarray(way * np.minimum(np.maximum(shares, 0.0), 1.0))


class LidarFlaws(Settings):
    """The defaults are a TurtleBot3's, without its noise."""

    beams: int = setting("How many there are in a scan.", 360, at_least=24, at_most=100_000)
    rate: float = setting("Scans a second.", 5.0, above=0, at_most=20)
    delay: float = setting("Seconds by which each scan is late.", 0.0, at_least=0, at_most=60)
    noise: float = setting("Standard deviation of a range, in metres.", 0.0, at_least=0, at_most=1)
    dropout: float = setting("Share of the beams that are lost.", 0.0, at_least=0, at_most=1)
    range_min: float = setting("Nothing nearer gives a return.", 0.12, at_least=0, at_most=10)
    range_max: float = setting(
        "Nor does anything further.", 3.5, at_most=1000, not_below="range_min"
    )
    no_return: str = setting("What such a beam reads.", "zero", choices=("zero", "inf", "nan"))
    view: float | None = setting(
        "Radians that it covers. Default: a whole turn.", None, at_least=0.1
    )
    posts: tuple[Vector, ...] | None = setting("The [x, y] of each of the robot's own posts.", None)

    def _check(self) -> None:
        if any(len(each) != 2 for each in self.posts or ()):
            raise SettingError("posts", "write each as [x, y], in metres from the robot's centre")


class Rehearsal(Settings):
    noise: float = setting("Standard deviation of x and y, in metres.", 0.0, at_least=0, at_most=10)
    yaw_noise: float = setting("That of the yaw, in radians.", 0.0, at_least=0, at_most=10)
    delay: float = setting("Seconds by which each pose is late.", 0.0, at_least=0, at_most=60)
    slip: float = setting("Share of the commanded motion that is lost.", 0.0, at_least=0, at_most=1)
    acceleration: float | None = setting("The most that a wheel manages, in m/s^2.", None, above=0)
    command_delay: float | None = setting(
        "Seconds by which each command is late.", None, at_least=0, at_most=60
    )
    dead_band: Vector | None = setting(
        "[m/s, rad/s], below which the base does nothing.", None, parts=("m/s", "rad/s"), **_SANE
    )
    wheel_limit: float | None = setting(
        "A motor that is asked for more m/s keeps its former speed.", None, above=0
    )
    source: str | None = setting(
        "A tracker or amcl gives the pose, and wheel odometry is published beside it.",
        None,
        choices=("tracker", "amcl"),
    )
    odometry_start: Vector | None = setting(
        "[x, y, yaw] that wheel odometry begins with.", None, parts=("x", "y", "yaw"), **_SANE
    )
    own_maps: bool | None = setting("Each robot's `map` begins where the robot does.", None)
    faults: tuple[Mishap, ...] = setting("What goes wrong, and when.", ())
    obstacles: tuple[UnknownObstacle, ...] | None = setting(
        "Those that the robots are not told of.", None
    )
    lidar: LidarFlaws | None = setting("The lidar of the robots that have a scan.", None)

    @property
    def is_ideal(self) -> bool:
        return self == Rehearsal()
