"""Robots' names, each of which becomes a ROS namespace."""

import re
from collections.abc import Collection

from oddic_ros.errors import suggestion

MAX_ROBOTS = 100_000
NAME_PATTERN = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,99}")


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"r{number}" for number in range(1, count + 1))


def natural_order(name: object) -> list[str]:
    """A sorting key that puts r2 before r10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", str(name))]


def problem_with_count(count: int) -> str | None:
    if 1 <= count <= MAX_ROBOTS:
        return None
    return f"a fleet of {count} is outside the limits; use 1 to {MAX_ROBOTS:,} robots"


def problem_with_name(name: str, taken: Collection[str]) -> str | None:
    if not NAME_PATTERN.fullmatch(name):
        return (
            f"{name[:110]!r} is not a valid ROS name; use up to 100 letters, digits and "
            "underscores, and do not start with a digit"
        )
    return f"the name {name!r} is repeated; give each robot its own" if name in taken else None


def unknown(name: str, robots: Collection[str], role: str = "robot") -> str:
    return f"unknown {role} {name[:110]!r}; add it to robots, or {suggestion(name, robots)}"
