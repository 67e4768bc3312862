"""The parameters on the command line and in its files, as they were written."""

import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path

from oddic_ros.errors import BadInputError
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.text import read_text

# For each key, such as /** or /r1/robot, the parameters under it.
Sections = dict[str, dict[str, Entry]]


@cache
def by_source() -> dict[str, Sections]:
    """For each file or single value."""
    found = {}
    for flag, word in pairwise(sys.argv):
        # ROS has accepted them, and its parser has the last word.
        with suppress(BadInputError):
            if flag in ("-p", "--param"):
                target, _, text = word.partition(":=")
                node, _, name = target.rpartition(":")
                found[f"{flag} {word}"] = {node or "/**": {name: tree.parse(text, word)}}
            elif flag == "--params-file":
                found[word] = dict(_sections(tree.parse(read_text(Path(word)), word), ""))
    return found


def written_for(full_name: str) -> dict[str, Entry]:
    """As in ROS, keys take effect in the order in which they first appear."""
    merged: Sections = {}
    for sections in by_source().values():
        for key, entries in sections.items():
            merged.setdefault(key, {}).update(entries)
    own = (entries for key, entries in merged.items() if matches(key, full_name))
    return {name: entry for entries in own for name, entry in entries.items()}


def matches(key: str, full_name: str) -> bool:
    wild = {"**": r"(/\w+)*", "*": r"/\w+"}
    pattern = "".join(wild.get(part, f"/{re.escape(part)}") for part in key.strip("/").split("/"))
    return re.fullmatch(pattern, full_name) is not None


def _sections(entry: Entry, key: str) -> Iterator[tuple[str, dict[str, Entry]]]:
    for name, inner in entry.named().items():
        if name == "ros__parameters":
            yield key, dict(_dotted(inner, ""))
        else:
            yield from _sections(inner, f"{key}/{name.lstrip('/')}" if key else name)


def _dotted(entry: Entry, prefix: str) -> Iterator[tuple[str, Entry]]:
    for name, inner in entry.named().items():
        if isinstance(inner.content, dict):
            yield from _dotted(inner, f"{prefix}{name}.")
        else:
            yield prefix + name, inner
