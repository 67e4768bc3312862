"""`motion.simulated`: how the built-in bodies and their poses fall short, and what goes wrong."""

import math

from oddic_ros.errors import SettingError
from oddic_ros.settings import Settings, Vector, setting

POSE_FAULTS = ("frozen", "origin", "silent", "reset", "offset", "heading", "twin", "ghost")
FAULTS = (*POSE_FAULTS, "held", "joystick", "stop")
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

    @property
    def is_ideal(self) -> bool:
        return self == Rehearsal()
