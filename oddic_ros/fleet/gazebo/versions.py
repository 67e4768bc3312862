"""Which Gazebo is installed, how it spells things, and its bridge to ROS."""

import os
import re
import subprocess
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

import yaml

from oddic_ros.motion.scan.message import SCAN_TYPE
from oddic_ros.scenario.motion import Motion

_LAST_IGNITION = 6


class Dialect(NamedTuple):
    library: str
    classes: str
    messages: str

    def plugin(self, system: str) -> dict[str, str]:
        suffix = re.sub("(?<!^)(?=[A-Z])", "-", system).lower()
        return {"filename": f"{self.library}-{suffix}-system", "name": f"{self.classes}::{system}"}


DIALECTS = {
    "fortress": Dialect("ignition-gazebo", "ignition::gazebo::systems", "ignition.msgs"),
    "harmonic": Dialect("gz-sim", "gz::sim::systems", "gz.msgs"),
}


class Gazebo(NamedTuple):
    command: tuple[str, ...]
    dialect: Dialect


def installed_gazebo() -> Gazebo | None:
    """Where there are two, the one that this ROS release's bridge is built for."""
    commands = [("gz", "sim"), ("ign", "gazebo")]
    for command in reversed(commands) if _is_humble() else commands:
        with suppress(OSError, subprocess.SubprocessError):
            answer = subprocess.run(
                [*command, "--versions"], capture_output=True, text=True, timeout=30, check=True
            )
            if version := re.match(r"(\d+)\.\d+", answer.stdout):
                name = "fortress" if int(version[1]) <= _LAST_IGNITION else "harmonic"
                return Gazebo(command, DIALECTS[name])
    return None


def likely_dialect() -> Dialect:
    gazebo = installed_gazebo()
    return gazebo.dialect if gazebo else DIALECTS["fortress" if _is_humble() else "harmonic"]


def how_to_install(package: str) -> str:
    return f"run `sudo apt install ros-{os.environ.get('ROS_DISTRO', 'jazzy')}-{package}`"


def model_topic(robot: str, name: str) -> str:
    """Gazebo's own default, so that the bridge also suits robots that the user spawned."""
    return f"/model/{robot}/{name}"


def bridge_text(motion: Motion, robots: Collection[str], namespace: str, dialect: Dialect) -> str:
    twist = "TwistStamped" if motion.driving.cmd_vel_type == "twist_stamped" else "Twist"
    links = [("/clock", "/clock", "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS")]
    for name in robots:
        odom, cmd_vel = motion.odom_topic(name, namespace), motion.cmd_vel_topic(name, namespace)
        links += [
            (odom, model_topic(name, "odometry"), "nav_msgs/msg/Odometry", "Odometry", "GZ_TO_ROS"),
            (
                cmd_vel,
                model_topic(name, "cmd_vel"),
                f"geometry_msgs/msg/{twist}",
                "Twist",
                "ROS_TO_GZ",
            ),
        ]
        if scan := motion.scan_topic(name, namespace):
            links.append((scan, model_topic(name, "scan"), SCAN_TYPE, "LaserScan", "GZ_TO_ROS"))
    entries = [
        {
            "ros_topic_name": ros_topic,
            "gz_topic_name": gz_topic,
            "ros_type_name": ros_type,
            "gz_type_name": f"{dialect.messages}.{gz_type}",
            "direction": direction,
        }
        for ros_topic, gz_topic, ros_type, gz_type, direction in links
    ]
    return yaml.safe_dump(entries, sort_keys=False)


def _is_humble() -> bool:
    return os.environ.get("ROS_DISTRO") == "humble"
