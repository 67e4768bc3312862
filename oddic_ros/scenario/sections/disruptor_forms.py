"""The natural ways to write `disruptors`. Telling them apart takes the robots' names."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

from oddic_ros.consensus.registry import LIARS
from oddic_ros.graphs.names import unknown
from oddic_ros.motion.pose_lies import POSE_LIES
from oddic_ros.plugins.registry import UnknownNameError
from oddic_ros.scenario import paper, tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.standard_form import listed, merged
from oddic_ros.settings import describe
from oddic_ros.text import canonical

_MIXED = "list either robots or behaviours, or write both as in `{r3: sine}`"


def standard_disruptors(entry: Entry, robots: Collection[str]) -> Entry:
    """As a mapping from robots to behaviours, a list of behaviours, or a count."""
    entry = listed(entry)
    if isinstance(named := merged(entry).content, dict) and not named.keys().isdisjoint(robots):
        entry = merged(entry)
    if (names_of_all := tree.find(entry, "robots")) and "robots" not in robots:
        alike = tree.without(entry, "robots")
        items = [tree.with_entry(alike, "name", each) for each in names_of_all.one_or_more()]
        entry = replace(entry, content=items)
    if isinstance(entry.content, str) and entry.content[:1].isalpha():
        is_none = entry.content.lower() in ("none", "false", "no") and entry.content not in robots
        entry = replace(entry, content=[] if is_none else [entry])
    if isinstance(entry.content, list):
        names = [_liar_in(item) for item in entry.content]
        if not (names and all(names)) or not any(name in robots for name in names):
            return entry
        if len(set(names)) < len(names):
            entry.fail("a robot is repeated; list each once")
        entry = replace(
            entry, content=dict(zip(names, map(_without_name, entry.content), strict=True))
        )
    if not isinstance(entry.content, dict):
        return entry
    if {"count", "type"} & {*entry.content} and entry.content.keys().isdisjoint(robots):
        given = entry.keywords()
        count = given.pop("count").integer() if "count" in given else 1
        require_a_compliant_robot(entry, count, len(robots))
        return replace(
            entry, content=[replace(entry, content=given)] * count if given else str(count)
        )
    rows = zip(entry.content.items(), cycle(paper.TABLE_3_DISRUPTORS))
    return replace(entry, content={name: _behaviour(each, usual) for (name, each), usual in rows})


def holding_still(liars: Entry) -> Entry:
    """The liars of a standard form, each with a behaviour that needs no plug-in."""
    still = replace(liars, content="constant")
    if isinstance(liars.content, dict):
        return replace(liars, content=dict.fromkeys(liars.content, still))
    if isinstance(liars.content, list):
        return replace(liars, content=[still] * len(liars.content))
    return liars


def _liar_in(item: Entry) -> str:
    """The robot that an item of the list names. Some behaviours have a `robot` of their own."""
    if isinstance(item.content, str):
        return "" if canonical(item.content) in (*LIARS.so_far(), *POSE_LIES) else item.content
    given = item.keywords()
    if "name" in given:
        return given["name"].text()
    word = canonical(given["type"].text()) if "type" in given else "constant"
    kind = LIARS.so_far().get(word)
    return (
        given["robot"].text() if "robot" in given and kind and "robot" not in describe(kind) else ""
    )


def refuse_unknown_robots(entry: Entry, robots: Collection[str]) -> None:
    """In a list of behaviours, a word such as `r9` was meant as a robot."""
    for item in entry.items():
        if isinstance(item.content, str) and item.content[-1:].isdecimal():
            try:
                LIARS.find(item.content)
            except UnknownNameError:
                is_known = item.content in robots
                item.fail(_MIXED if is_known else unknown(item.content, robots))


def _without_name(item: Entry) -> Entry:
    if isinstance(item.content, str):
        return replace(item, content="true")
    rest = tree.without(item, "name" if "name" in item.keywords() else "robot")
    return rest if rest.content else replace(item, content="true")


def _behaviour(entry: Entry, usual: Mapping[str, Any]) -> Entry:
    """A robot that is only named lies as in the paper, and a value stands for holding it."""
    if not entry.content:
        return entry
    if entry.content in ("true", "True"):
        return tree.from_data(usual, entry.origin, entry.path)
    if not (isinstance(entry.content, dict) or str(entry.content)[0].isalpha()):
        entry = entry.under("value")
    if isinstance(entry.content, dict) and entry.keywords().keys() == {"value"}:
        return tree.with_entry(entry, "type", replace(entry, content="constant"))
    return entry


def require_a_compliant_robot(entry: Entry, disruptors: int, robots: int) -> None:
    if not 0 <= disruptors < robots:
        entry.fail(
            f"{disruptors} liars among {robots} robots; use 0 to {robots - 1}, "
            "so that an honest robot remains"
        )
