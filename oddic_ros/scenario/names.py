"""Robots' names, each of which becomes a ROS namespace."""

import re
from collections.abc import Collection, Sequence

from oddic_ros.errors import listing, suggestion
from oddic_ros.scenario.entry import Entry

MAX_ROBOTS = 100_000
NAME_PATTERN = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,99}")


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"r{number}" for number in range(1, count + 1))


def natural_order(name: object) -> list[str]:
    """A sorting key that puts r2 before r10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", str(name))]


def read_robots(entry: Entry) -> tuple[str, ...]:
    is_list = isinstance(entry.content, list)
    count = len(entry.items()) if is_list else entry.integer()
    if not 1 <= count <= MAX_ROBOTS:
        entry.fail(f"a fleet of {count} is outside the limits; use 1 to {MAX_ROBOTS:,} robots")
    if not is_list:
        return numbered(count)
    names: dict[str, None] = {}
    for item in entry.items():
        name = item.text()
        if not NAME_PATTERN.fullmatch(name):
            item.fail(
                f"{name[:110]!r} is not a valid ROS name; use up to 100 letters, digits and "
                "underscores, and do not start with a digit"
            )
        if name in names:
            item.fail(f"the name {name!r} is repeated; give each robot its own")
        names[name] = None
    return tuple(names)


def require_robot(name: str, robots: Collection[str], entry: Entry, role: str = "robot") -> None:
    if name not in robots:
        entry.fail(
            f"unknown {role} {name[:110]!r}; add it to robots, or {suggestion(name, robots)}"
        )


def by_robot(entry: Entry, robots: Sequence[str], *, every: bool) -> dict[str, Entry]:
    """A mapping keyed by robot, in the fleet's order."""
    given, known = entry.named(), dict.fromkeys(robots)
    for name, item in given.items():
        require_robot(name, known, item)
    if every and len(given) < len(robots):
        absent = listing(name for name in robots if name not in given)
        entry.fail(f"has nothing for {absent}; give every robot an entry")
    return {name: given[name] for name in robots if name in given}
