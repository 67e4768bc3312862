"""The part of a disruptor's entry that makes it lie about its body."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from oddic_ros.consensus.disruptions import Disruption, Truthful
from oddic_ros.consensus.registry import LIARS
from oddic_ros.motion.pose_lies import POSE_LIES, PoseLie
from oddic_ros.plugins.registry import UnknownNameError
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.robots import require_robot
from oddic_ros.settings import describe
from oddic_ros.text import canonical


def split_off_pose(entry: Entry) -> tuple[type[Disruption], Entry, Entry | None]:
    """The kind of lie about the value, the entry of that, and the entry of a lie about the pose.

    A plug-in that has one of these names, or a setting called `pose`, keeps it.
    """
    named = entry.type_among(LIARS.so_far(), beside=["pose"])
    try:
        kind = named.look_up(LIARS)
    except UnknownNameError as error:
        if (word := canonical(named.text())) not in POSE_LIES:
            near = get_close_matches(word, POSE_LIES, cutoff=0.75)
            hint = f". Or did you mean {near[0]!r}, a lie about the pose?" if near else ""
            raise UnknownNameError(f"{error}{hint}") from error
        return Truthful, replace(entry, content={}), entry
    given = entry.keywords()
    if "pose" in describe(kind) or "pose" not in given:
        return kind, entry, None
    pose = given.pop("pose")
    return kind, replace(entry, content=given), pose.spelt_out("type")


def read_pose_lie(entry: Entry, robots: Sequence[str], compliant: Sequence[str]) -> PoseLie:
    lie = entry.settings(PoseLie)
    if lie.robot and lie.robot not in compliant:
        require_robot(lie.robot, robots, entry.section("robot"))
        entry.section("robot").fail(f"{lie.robot} is a liar; name an honest robot")
    return replace(lie, robot=lie.robot or compliant[0]) if lie.has_a_victim else lie
