"""Reads `motion.topics`, and the lidar that `motion.scan` gives to every robot."""

import posixpath
from collections.abc import Collection, Sequence
from dataclasses import replace

from oddic_ros.motion.sources import Topics
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.robots import by_robot
from oddic_ros.settings import describe, require_topic_name

_SCAN_BY_WORD = {
    **dict.fromkeys(("true", "yes", "on"), "scan"),
    **dict.fromkeys(("false", "no", "off", "none")),
}


def read_topics(
    motion: Entry, robots: Sequence[str], own_controller: Collection[str]
) -> dict[str, Topics]:
    """A robot with a controller of its own leaves obstacles to that, and so takes no scan."""
    shared = {key: motion.section(key) for key in ("scan", "scan_pose")}
    written, found = by_robot(motion.section("topics"), robots, every=False), {}
    for name in robots:
        item = written.get(name, replace(motion, content=None))
        own = item.keywords(describe(Topics))
        given = {**({} if name in own_controller else shared), **own}
        if "scan" in given and isinstance(word := given["scan"].content, str):
            given["scan"] = replace(given["scan"], content=_SCAN_BY_WORD.get(word.lower(), word))
        if "scan" in given and given["scan"].content:
            if name in own_controller:
                own["scan"].fail(f"{name}'s own controller must avoid obstacles; remove this")
        elif "scan_pose" not in own:
            given.pop("scan_pose", None)
        item = replace(item, content=given)
        found[name] = item.settings(Topics)
        with item.blamed():
            for key in ("odom", "wheel_odom", "cmd_vel", "tf", "scan"):
                require_topic_name(key, getattr(found[name], key))
    if shared["scan_pose"].content and not (
        shared["scan"].content or any(x.scan for x in found.values())
    ):
        shared["scan_pose"].fail("is for a lidar; add scan, such as `scan: scan`")
    return found


def check_topics(entry: Entry, motion: Motion) -> None:
    owners: dict[str, str] = {}
    for name, topics in motion.topics.items():
        sources, scan = motion.sources(name, "/"), motion.scan_topic(name, "/")
        heard = sources.topics if sources.are_wheels_named else [sources.pose]
        tf = posixpath.join("/", name, topics.tf or "/tf")
        frames = [f"{topics.base_frame.strip('/')} on {tf}"] if topics.base_frame else []
        for topic in (*heard, *frames, motion.cmd_vel_topic(name, "/"), *([scan] if scan else [])):
            if topic in owners:
                remedy = ", or add `tf: tf` if each has its own TF" if topic in frames else ""
                entry.fail(
                    f"{topic} is used twice, by {owners[topic]} and {name}; "
                    f"give each its own{remedy}"
                )
            owners[topic] = name
