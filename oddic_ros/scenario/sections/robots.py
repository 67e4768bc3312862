"""The `robots` section, and the other places where a scenario names a robot."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from oddic_ros.errors import counted, listing
from oddic_ros.graphs.names import numbered, problem_with_count, problem_with_name, unknown
from oddic_ros.scenario.entry import Entry


def read_robots(entry: Entry) -> tuple[str, ...]:
    is_list = isinstance(entry.content, list)
    count = len(entry.items()) if is_list else entry.integer("a whole number, or a list of names")
    if problem := problem_with_count(count):
        entry.fail(problem)
    if not is_list:
        return numbered(count)
    names: dict[str, None] = {}
    for item in entry.items():
        if problem := problem_with_name(item.text(), names):
            item.fail(problem)
        names[item.text()] = None
    return tuple(names)


def require_robot(name: str, robots: Collection[str], entry: Entry, role: str = "robot") -> None:
    if name not in robots:
        entry.fail(unknown(name, robots, role))


def require_robots(entry: Entry, key: str, robots: Collection[str]) -> None:
    """Those that each item of a list names under this key."""
    for item in entry.items():
        for name in item.section(key).one_or_more():
            require_robot(name.text(), robots, item)


def in_order(entry: Entry, robots: Sequence[str]) -> Entry:
    """A list with an item for each robot becomes a mapping."""
    if not isinstance(entry.content, list):
        return entry
    if len(entry.content) != len(robots):
        entry.fail(
            f"lists {len(entry.content)} for {counted(len(robots), 'robot')}; list one for each of "
            f"{listing(robots)}, in that order"
        )
    return replace(entry, content=dict(zip(robots, entry.content, strict=True)))


def by_robot(entry: Entry, robots: Sequence[str], *, every: bool) -> dict[str, Entry]:
    """A mapping keyed by robot, in the fleet's order."""
    given, known = entry.named(), dict.fromkeys(robots)
    for name, item in given.items():
        require_robot(name, known, item)
    if every and len(given) < len(robots):
        absent = listing(name for name in robots if name not in given)
        entry.fail(f"has nothing for {absent}; give every robot an entry")
    return {name: given[name] for name in robots if name in given}
