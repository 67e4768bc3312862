"""What a run records, and the `ros2 bag record` command for it."""

import posixpath
import re
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import yaml

from oddic_ros.motion import topic_names
from oddic_ros.protocol.timing import WINDOW
from oddic_ros.scenario.model import Scenario

ROS2_BAG_NODE = "/rosbag2_recorder"


class BagTopics(NamedTuple):
    states: tuple[str, ...]
    poses: tuple[str, ...]
    drivers: tuple[str, ...]


def bag_topics(scenario: Scenario, namespace: str, robots: Iterable[str]) -> BagTopics:
    names, motion = list(robots), scenario.motion
    kinds = dict.fromkeys(["state", scenario.message_format.topic])
    states = tuple(posixpath.join(namespace, name, kind) for name in names for kind in kinds)
    if motion is None:
        return BagTopics(states, (), ())
    poses = (topic for name in names for topic in motion.sources(name, namespace).topics)
    drivers = tuple(posixpath.join(namespace, name, topic_names.STATUS) for name in names)
    return BagTopics(states, tuple(dict.fromkeys(poses)), drivers)


def has_ros2_bag() -> bool:
    return find_spec("ros2bag") is not None


def ros2_bag_command(topics: BagTopics, bag: Path, scratch: Path) -> list[str]:
    # The recorder's own depth of 10 would drop the history that it is offered when it joins.
    deep = {
        "history": "keep_last",
        "depth": 4 * WINDOW,
        "reliability": "reliable",
        "durability": "transient_local",
    }
    overrides = scratch / "bag_qos.yaml"
    overrides.write_text(yaml.safe_dump({topic: dict(deep) for topic in topics.states}), "utf-8")
    # A pattern, because the way to list topics differs from one release to the next.
    pattern = "|".join(
        map(re.escape, [*topics.states, *topics.poses, *topics.drivers, "/diagnostics"])
    )
    return [
        *("ros2", "bag", "record", "--output", str(bag), "--regex", f"^({pattern})$"),
        *("--qos-profile-overrides-path", str(overrides)),
    ]
