"""What the headings of an edge list say about its columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.text import canonical

_SENDERS = {"sender", "source", "src", "from", "in_neighbour", "hear", "listens_to", "publisher"}
_LISTENERS = {"listener", "target", "dst", "dest", "destination", "to", "receiver", "subscriber"}
_LISTENERS |= {"out_neighbour", "heard_by", "sends_to"}
# Beside one of the words above, these take the other part.
_SUBJECTS = ("robot", "agent", "node", "name", "id")
_OF_ROBOTS = {*_SENDERS, *_LISTENERS, *_SUBJECTS, "neighbour"}
# Customary in this order, in which they bear the default out. In the other, they are asked about.
_SENDER_FIRST = (
    *(("u", "v"), ("i", "j"), ("s", "t"), ("a", "b"), ("tx", "rx")),
    *(("start", "end"), ("tail", "head"), ("parent", "child"), ("origin", "destination")),
    *(("transmitter", "receiver"), ("talker", "listener"), ("leader", "follower")),
    *(("von", "nach"), ("quelle", "ziel"), ("de", "vers"), ("origen", "destino")),
)
_CUSTOMARY = {word for pair in _SENDER_FIRST for word in pair if len(word) > 1}
_COUNTED = re.compile(r"(var|column|col|v|x|[a-z]{3,}?)_?(\d+)|([a-z]{3,})_([ab])")
_FILLER = re.compile(r"_?(node|robot|agent|vertex|name|id)s?$|^(node|robot|agent)_")

WEIGHTS = {"weight", "w", "value", "strength", "gewicht", "poids", "peso"}
SWITCHES = {"connected", "link", "linked", "edge", "adjacent", "active", "enabled", "exists", "up"}
INDEXES = {"id", "index", "key", "no", "nr", "unnamed:_0"}


class Parties(NamedTuple):
    """The columns that hold robots."""

    sender: int
    listener: int
    # Whether the words say who hears whom, rather than only standing in the usual order.
    are_named: bool
    # The one of the two that may list several robots, in its cell or in the cells after it.
    several: int | None = None


def parties(heading: Sequence[str]) -> Parties | None:
    words = [canonical(cell) for cell in heading]
    if named := _named(words):
        return named
    for first, second in _SENDER_FIRST:
        if first in words and second in words[words.index(first) :]:
            return Parties(words.index(first), words.index(second), are_named=False)
    return _counted(words)


def is_heading_word(cell: str) -> bool:
    word = canonical(cell)
    return word in _CUSTOMARY | WEIGHTS - {"w"} or _stem(word) in _OF_ROBOTS


def speaks_of_hearing(heading: Sequence[str]) -> bool:
    """Unlike `source` and `target`, which programs also write above an undirected graph."""
    stems = {_stem(canonical(cell)) for cell in heading}
    return bool(stems & {*_SENDERS, "neighbour", "tx"} - {"source", "src", "from"})


def continues(heading: Sequence[str], several: int, column: int) -> bool:
    """Whether a column holds more of a list, as `neighbour 2` does after `neighbour 1`."""
    word = canonical(heading[column]) if column < len(heading) else ""
    return column > several and (not word or _stem(word) == _stem(canonical(heading[several])))


def _stem(word: str) -> str:
    word = re.sub(r"_?\d+$", "", word)
    # Twice, for such as from_node_id.
    for _ in range(2):
        word = _FILLER.sub("", word) or word
    return word.removesuffix("s")


def _named(words: Sequence[str]) -> Parties | None:
    stems = [_stem(word) for word in words]

    def find(wanted: set[str]) -> int | None:
        return next((column for column, stem in enumerate(stems) if stem in wanted), None)

    sender, listener = find(_SENDERS), find(_LISTENERS)
    # A robot's neighbours are those that it hears. A node's may be either.
    if sender is None and (listener is not None or "robot" in stems):
        sender = find({"neighbour"})
    subject = next((stems.index(word) for word in _SUBJECTS if word in stems), None)
    sender, listener = (subject if each is None else each for each in (sender, listener))
    if sender is None or listener is None or sender == listener:
        return None
    last = max(sender, listener)
    is_list = words[last].endswith(("s", "_to", "_by")) or stems.count(stems[last]) > 1
    return Parties(sender, listener, are_named=True, several=last if is_list else None)


def _counted(words: Sequence[str]) -> Parties | None:
    """Such as node1 and node2."""
    found = [
        (column, match[1] or match[3], match[2] or match[4])
        for column, word in enumerate(words)
        if (match := _COUNTED.fullmatch(word))
    ]
    if len(found) < 2 or found[0][1] != found[1][1]:
        return None
    is_pair = (found[0][2], found[1][2]) in (("0", "1"), ("1", "2"), ("a", "b"))
    return Parties(found[0][0], found[1][0], are_named=False) if is_pair else None
