"""The `motion` section: where the robots start, the formation, and how they drive."""

import math
import posixpath
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.settings import Driving, Place, Topics
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario import draws
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.names import NAME_PATTERN, by_robot
from oddic_ros.scenario.shapes import SHAPES
from oddic_ros.settings import Vector

MAX_MOVING_ROBOTS = 200
_TOPIC = re.compile(f"/?({NAME_PATTERN.pattern}/)*{NAME_PATTERN.pattern}")
_FURTHEST = 1e8


@dataclass(frozen=True)
class Motion:
    poses: Mapping[str, Pose]
    offsets: Mapping[str, complex]
    topics: Mapping[str, Topics]
    driving: Driving

    def initial_values(self) -> dict[str, Vector]:
        origins = {name: pose.point - self.offsets[name] for name, pose in self.poses.items()}
        return {name: (origin.real, origin.imag) for name, origin in origins.items()}

    def odom_topic(self, robot: str, namespace: str) -> str:
        return posixpath.join(namespace, robot, self.topics[robot].odom)

    def cmd_vel_topic(self, robot: str, namespace: str) -> str:
        return posixpath.join(namespace, robot, self.topics[robot].cmd_vel)

    def crowd(self, robot: str) -> int:
        """How many robots, this one included, have slots too close for all to stand in."""
        slot, room = self.offsets[robot], self.driving.keep_apart
        return sum(abs(other - slot) < room for other in self.offsets.values())

    def place_of(self, robot: str, namespace: str = "/", *, has_slot: bool = True) -> Place:
        peers, slot = [name for name in self.poses if name != robot], self.offsets[robot]
        crowd, room = self.crowd(robot), self.driving.keep_apart
        return Place(
            start=tuple(self.poses[robot]),
            offset=(slot.real, slot.imag),
            has_slot=has_slot,
            slot_spacing=min((abs(self.offsets[name] - slot) for name in peers), default=1.0),
            # About the radius of that many robots packed loosely together.
            parking_radius=0.75 * room * math.sqrt(crowd) if crowd > 1 else 0.0,
            peer_odometry=tuple(self.odom_topic(name, namespace) for name in peers),
            peer_starts=tuple(number for name in peers for number in self.poses[name]),
        )

    def as_data(self) -> dict[str, Any]:
        return {
            **self.driving.as_data(),
            "poses": dict(self.poses),
            "offsets": {name: (slot.real, slot.imag) for name, slot in self.offsets.items()},
            "topics": {name: topics.as_data() for name, topics in self.topics.items()},
        }


def read_motion(
    entry: Entry, robots: Sequence[str], timing: Timing, seed: int, slotless: Collection[str]
) -> Motion:
    """The `slotless` robots may be left out of the offsets."""
    if len(robots) > MAX_MOVING_ROBOTS:
        entry.fail(f"{len(robots)} robots are too many to drive; use at most {MAX_MOVING_ROBOTS}")
    if not timing.period:
        entry.fail("robots that move need timed rounds; set a period above 0")
    driving = entry.settings(
        Driving,
        beside=["poses", "offsets", "topics"],
        defaults={"consensus_timeout": round(timing.silence + 4 * timing.grace, 6)},
    )
    if "poses" not in entry.keywords():
        entry.fail("poses is missing; add it, as in `poses: {type: random, spacing: 2}`")
    poses = _read_poses(entry.section("poses"), robots, seed)
    _check_starts(entry.section("poses"), poses, driving)
    offsets = _read_offsets(entry.section("offsets"), robots, seed, slotless)
    motion = Motion(poses, offsets, _read_topics(entry.section("topics"), robots), driving)
    owners: dict[str, str] = {}
    for name in robots:
        for topic in (motion.odom_topic(name, "/"), motion.cmd_vel_topic(name, "/")):
            if topic in owners:
                entry.section("topics").fail(
                    f"{topic} is used twice, by {owners[topic]} and {name}; give each its own"
                )
            owners[topic] = name
    return motion


def _read_poses(entry: Entry, robots: Sequence[str], seed: int) -> dict[str, Pose]:
    if points := _shape(entry, len(robots), seed):
        yaws = draws.stream(seed, "yaws").uniform(-math.pi, math.pi, len(robots)).tolist()
        poses = [Pose(point.real, point.imag, yaw) for point, yaw in zip(points, yaws, strict=True)]
        return dict(zip(robots, poses, strict=True))
    rows = by_robot(entry, robots, every=True)
    return {name: Pose(*_numbers(row, (2, 3), "[x, y, yaw]")) for name, row in rows.items()}


def _read_offsets(
    entry: Entry, robots: Sequence[str], seed: int, slotless: Collection[str]
) -> dict[str, complex]:
    if points := _shape(entry, len(robots), seed):
        return dict(zip(robots, points, strict=True))
    rows = by_robot(entry, robots, every=False)
    if rows and (absent := [name for name in robots if name not in {*rows, *slotless}]):
        entry.fail(f"has nothing for {absent[0]}; give every robot a slot, or none to gather")
    slots = {name: complex(*_numbers(row, (2,), "[x, y]")) for name, row in rows.items()}
    return {name: slots.get(name, 0j) for name in robots}


def _shape(entry: Entry, count: int, seed: int) -> list[complex]:
    """The points of a named shape, or none if the entry lists the robots one by one."""
    given = dict(entry.spelt_out("type").named())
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


def _read_topics(entry: Entry, robots: Sequence[str]) -> dict[str, Topics]:
    topics = dict.fromkeys(robots, Topics())
    for name, item in by_robot(entry, robots, every=False).items():
        topics[name] = item.settings(Topics)
        for topic in topics[name].as_data().values():
            if not _TOPIC.fullmatch(topic):
                item.fail(f"{topic[:110]!r} is not a valid ROS name; use letters, digits, _ and /")
    return topics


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
