"""ROS ignores a parameter that is misspelt or keyed to another node, which hides a slip."""

import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from itertools import pairwise
from pathlib import Path

from oddic_ros.errors import BadInputError, listing
from oddic_ros.nodes.runtime import FleetNode
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.text import read_text


def check_given(node: FleetNode, *, is_strict: bool = False) -> None:
    """Call once all are declared. If `is_strict`, refuse a file that misses the node narrowly."""
    declared, warn = list(node.get_parameters_by_prefix("")), node.get_logger().warning
    given = getattr(node, "_parameter_overrides", {})
    for name in given:
        if name not in declared and (close := get_close_matches(name, declared, n=1, cutoff=0.75)):
            warn(f"{name} is not a parameter here; did you mean {close[0]}?")
    full_name = node.get_fully_qualified_name()
    for source, sections in _given_by_source().items():
        own = [key for key in sections if _matches(key, full_name)]
        reaching = {name for key in own for name in sections[key]}
        for key, names in sections.items():
            ours = [name for name in names if name in declared and name != "use_sim_time"]
            is_near_miss = key.strip("/") == node.get_name()
            if key in own:
                if outranked := [name for name in ours if name in node.planned]:
                    warn(f"{source}: the scenario outranks {listing(outranked)}; set it there")
            elif (lost := [name for name in ours if name not in reaching]) and (
                is_near_miss or not own
            ):
                problem = (
                    f"{source}: the key {key} does not match {full_name}, so ROS ignores "
                    f"{listing(lost)}; write {full_name} or /**/{node.get_name()}"
                )
                if is_strict and is_near_miss:
                    raise BadInputError(problem)
                warn(problem)


@cache
def _given_by_source() -> dict[str, dict[str, list[str]]]:
    """For each file or single value on the command line, the parameters under each key."""
    found = {}
    for flag, word in pairwise(sys.argv):
        if flag in ("-p", "--param"):
            node, _, name = word.partition(":=")[0].rpartition(":")
            found[f"{flag} {word}"] = {node or "/**": [name]}
        # ROS has accepted the file, and its parser has the last word.
        with suppress(BadInputError):
            if flag == "--params-file":
                found[word] = dict(_sections(tree.parse(read_text(Path(word)), word), ""))
    return found


def _sections(entry: Entry, key: str) -> Iterator[tuple[str, list[str]]]:
    for name, inner in entry.named().items():
        if name == "ros__parameters":
            yield key, list(inner.named())
        else:
            yield from _sections(inner, f"{key}/{name.lstrip('/')}" if key else name)


def _matches(key: str, full_name: str) -> bool:
    wild = {"**": r"(/\w+)*", "*": r"/\w+"}
    pattern = "".join(wild.get(part, f"/{re.escape(part)}") for part in key.strip("/").split("/"))
    return re.fullmatch(pattern, full_name) is not None
