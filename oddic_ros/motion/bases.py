"""The defaults that `motion.base` stands for. Speeds stay just below what the motors accept."""

_KEYS = ("max_speed", "max_turn_rate", "max_wheel_speed", "track_width", "separation")
BASES = {
    "burger": dict(zip(_KEYS, (0.22, 2.84, 0.2, 0.16, 0.22), strict=True)),
    "waffle": dict(zip(_KEYS, (0.26, 1.82, 0.25, 0.287, 0.45), strict=True)),
    "turtlebot4": dict(zip(_KEYS, (0.31, 1.9, 0.3, 0.235, 0.4), strict=True)),
}
BURGER = BASES["burger"]
