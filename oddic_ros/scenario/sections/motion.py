"""Reads the `motion` section."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from oddic_ros import draws
from oddic_ros.motion.bases import BASES
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.settings import Driving
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.robots import by_robot, in_order, require_robot, require_robots
from oddic_ros.scenario.sections.shapes import SHAPES, Scatter
from oddic_ros.scenario.sections.simulated import Rehearsal
from oddic_ros.scenario.sections.topics import check_topics, read_topics
from oddic_ros.settings import Vector
from oddic_ros.text import canonical

MAX_MOVING_ROBOTS = 200
_FURTHEST = 1e8
_MOST_LAYOUTS = 300
_OTHER_KEYS = (
    *("poses", "offsets", "topics", "own_controller", "simulated", "base", "heights"),
    *("scan", "scan_pose", "below_scan", "obstacles"),
)


def read_motion(
    entry: Entry, robots: Sequence[str], timing: Timing, seed: int, slotless: Collection[str]
) -> Motion:
    """The `slotless` robots may be left out of the offsets."""
    if len(robots) > MAX_MOVING_ROBOTS:
        entry.fail(f"{len(robots)} robots are too many to drive; use at most {MAX_MOVING_ROBOTS}")
    if not timing.period:
        entry.fail("robots that move need timed rounds; set a period above 0")
    if canonical(str(entry.section("base").content)) == "turtlebot3":
        entry.section("base").fail("there are two; write `base: burger` or `base: waffle`")
    base = BASES[entry.section("base").word(BASES)] if "base" in entry.keywords() else {}
    driving = entry.settings(
        Driving,
        beside=_OTHER_KEYS,
        defaults={**base, "consensus_timeout": round(timing.silence + 4 * timing.grace, 6)},
    )
    written, simulated = entry.section("poses"), entry.section("simulated")
    is_measured = _is_measured(written)
    if is_measured and driving.odometry in ("start", "first_pose"):
        entry.section("odometry").fail("measured poses must be in the shared frame; remove this")
    if "poses" in simulated.keywords():
        if not is_measured:
            simulated.section("poses").fail("only goes with `poses: measured`; remove it")
        written = simulated.section("poses")
    is_scattered = written.content is None or _is_measured(written)
    if is_scattered:
        poses = _scattered(robots, driving, seed)
    else:
        poses = _read_poses(written, robots, seed)
        _check_starts(written, poses, driving)
    require_robots(simulated.section("faults"), "robot", robots)
    own_controller = _read_some_robots(entry.section("own_controller"), robots)
    motion = Motion(
        poses,
        read_offsets(entry.section("offsets"), robots, seed, slotless),
        read_topics(entry, robots, own_controller),
        driving,
        is_measured,
        own_controller,
        simulated.settings(Rehearsal, beside=["poses"]),
        _read_heights(entry.section("heights"), robots),
        tuple(item.settings(Obstacle) for item in entry.section("obstacles").items()),
        _read_some_robots(entry.section("below_scan"), robots),
        lacks_poses="poses" not in entry.keywords(),
    )
    check_topics(entry.section("topics"), motion)
    if is_scattered:
        layouts = (_scattered(robots, driving, seed + each) for each in range(_MOST_LAYOUTS))
        clear = next(
            (each for each in layouts if not _first_start_in_an_obstacle(each, motion)), None
        )
        if clear is None:
            key = "simulated.poses" if is_measured else "poses"
            written.fail(f"the obstacles leave a simulator no room to start in; add {key}")
        return replace(motion, poses=clear)
    if problem := _first_start_in_an_obstacle(poses, motion):
        written.fail(f"{problem}; move one of them")
    return motion


def _is_measured(entry: Entry) -> bool:
    return isinstance(entry.content, str) and entry.word(["measured", *SHAPES]) == "measured"


def _read_some_robots(entry: Entry, robots: Sequence[str]) -> tuple[str, ...]:
    if isinstance(entry.content, str) and entry.content not in robots:
        return tuple(robots) if entry.flag() else ()
    items = entry.one_or_more()
    for item in items:
        require_robot(item.text(), robots, item)
    return tuple(name for name in robots if name in {item.text() for item in items})


def _read_heights(entry: Entry, robots: Sequence[str]) -> dict[str, float]:
    if entry.content is None or isinstance(entry.content, dict):
        items = by_robot(entry, robots, every=False)
    else:
        items = dict.fromkeys(robots, entry)
    form = "a height, or `{ROBOT: HEIGHT, ...}`"
    return {name: _numbers(item, (1,), form)[0] for name, item in items.items()}


def _scattered(robots: Sequence[str], driving: Driving, seed: int) -> dict[str, Pose]:
    """Somewhere for a simulator to put robots whose poses are measured, or left out."""
    spacing, middle = max(1.5, 3 * driving.keep_apart), 0j
    if driving.arena:
        x_min, y_min, x_max, y_max = driving.arena
        middle = complex(x_min + x_max, y_min + y_max) / 2
        room = min(x_max - x_min, y_max - y_min) - driving.keep_apart
        spacing = min(spacing, room / math.ceil(math.sqrt(len(robots))))
    points = [middle + point for point in Scatter(spacing=spacing).points(len(robots), seed)]
    return _facing_anywhere(robots, points, seed)


def _facing_anywhere(
    robots: Sequence[str], points: Sequence[complex], seed: int
) -> dict[str, Pose]:
    yaws = draws.stream(seed, "yaws").uniform(-math.pi, math.pi, len(robots)).tolist()
    poses = [Pose(point.real, point.imag, yaw) for point, yaw in zip(points, yaws, strict=True)]
    return dict(zip(robots, poses, strict=True))


def _read_poses(entry: Entry, robots: Sequence[str], seed: int) -> dict[str, Pose]:
    if points := _shape(entry, len(robots), seed):
        return _facing_anywhere(robots, points, seed)
    rows = by_robot(in_order(entry, robots), robots, every=True)
    return {name: Pose(*_numbers(row, (2, 3), "[x, y, yaw]")) for name, row in rows.items()}


def read_offsets(
    entry: Entry, robots: Sequence[str], seed: int, slotless: Collection[str]
) -> dict[str, complex]:
    if points := _shape(entry, len(robots), seed):
        return dict(zip(robots, points, strict=True))
    rows = by_robot(in_order(entry, robots), robots, every=False)
    if rows and (absent := [name for name in robots if name not in {*rows, *slotless}]):
        entry.fail(f"has nothing for {absent[0]}; give every robot a slot, or none to gather")
    slots = {name: complex(*_numbers(row, (2,), "[x, y]")) for name, row in rows.items()}
    return {name: slots.get(name, 0j) for name in robots}


def _shape(entry: Entry, count: int, seed: int) -> list[complex]:
    """The points of a named shape, or none if the entry lists the robots one by one."""
    given = {} if isinstance(entry.content, list) else dict(entry.spelt_out("type").named())
    for key in ("type", "shape"):
        if key in given and isinstance(given[key].content, str):
            given["type"] = given.pop(key)
            return replace(entry, content=given).typed(SHAPES).points(count, seed)
    return []


def _numbers(entry: Entry, lengths: Collection[int], form: str) -> Vector:
    numbers = entry.vector()
    if len(numbers) not in lengths or max(map(abs, numbers)) > _FURTHEST:
        entry.fail(f"write {form}, in metres and radians")
    return numbers


def _first_start_in_an_obstacle(poses: Mapping[str, Pose], motion: Motion) -> str | None:
    for obstacle in motion.every_obstacle:
        metres = obstacle.distances(np.array([pose.point for pose in poses.values()]))
        if metres.min() < motion.driving.body_radius:
            return f"{list(poses)[metres.argmin()]} starts in {obstacle.title}"
    return None


def _check_starts(entry: Entry, poses: Mapping[str, Pose], driving: Driving) -> None:
    for (a, here), (b, there) in combinations(poses.items(), 2):
        if abs(here.point - there.point) < driving.separation:
            entry.fail(
                f"{a} and {b} start closer than the separation of {driving.separation} m; "
                "move them apart"
            )
    if driving.arena:
        x_min, y_min, x_max, y_max = driving.arena
        for name, pose in poses.items():
            if not (x_min <= pose.x <= x_max and y_min <= pose.y <= y_max):
                entry.fail(f"{name} starts outside the arena; move it, or widen the arena")
