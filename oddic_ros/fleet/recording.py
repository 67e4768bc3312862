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
from oddic_ros.protocol.wire import PROPOSAL, SCENARIO
from oddic_ros.scenario.model import Scenario

ROS2_BAG_NODE = "/rosbag2_recorder"


class BagTopics(NamedTuple):
    states: tuple[str, ...]
    poses: tuple[str, ...]
    drivers: tuple[str, ...]
    proposals: tuple[str, ...]
    scenarios: tuple[str, ...]

    @property
    def every(self) -> list[str]:
        return [topic for group in self for topic in group]


def bag_topics(
    scenario: Scenario, namespace: str, robots: Iterable[str], on_board: str = ""
) -> BagTopics:
    """A recorder `on_board` a robot has that robot's copy of the scenario, and not the fleet's."""
    names, motion = list(robots), scenario.motion

    def of_each(*kinds: str) -> tuple[str, ...]:
        return tuple(posixpath.join(namespace, name, kind) for name in names for kind in kinds)

    poses = [x for name in names for x in motion.sources(name, namespace).topics] if motion else []
    return BagTopics(
        states=of_each(*dict.fromkeys(["state", scenario.message_format.topic])),
        poses=tuple(dict.fromkeys(poses)),
        drivers=of_each(topic_names.STATUS) if motion else (),
        proposals=of_each(PROPOSAL),
        scenarios=(posixpath.join(namespace, on_board, SCENARIO),),
    )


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
    latched = (*topics.states, *topics.scenarios)
    overrides.write_text(yaml.safe_dump({topic: dict(deep) for topic in latched}), "utf-8")
    # A pattern, because the way to list topics differs from one release to the next.
    pattern = "|".join(map(re.escape, [*topics.every, "/diagnostics"]))
    return [
        *("ros2", "bag", "record", "--output", str(bag), "--regex", f"^({pattern})$"),
        *("--qos-profile-overrides-path", str(overrides)),
    ]
