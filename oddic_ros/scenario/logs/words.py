"""What the words of a heading or a label say: whose it is, and what it measures."""

import re
from collections.abc import Iterable, Sequence

from oddic_ros.graphs.names import natural_order
from oddic_ros.tabular.sheet import without_unit

Words = tuple[str, ...]

_WORD = re.compile(r"[^\W\d_]+|\d+")
_MOST_WORDS = 40
_AXES = ("x", "y", "z", "w", "roll", "pitch", "yaw", "theta", "heading")
_COORDINATE = re.compile(
    rf"(.*?)(?:(?<![a-z])({'|'.join(_AXES)})|(?:(?<![a-z])x|data\W|^)(\d{{1,4}})\]?)"
)
# The parts of a ROS message that say when and how well it was measured.
_BOOKKEEPING = {"header", "stamp", "seq", "layout", "variance", "covariance"}


def words_of(text: str) -> Words:
    """So that `Robot 01` is the same as `robot_1`."""
    return tuple(word.lstrip("0") or "0" for word in _WORD.findall(text.lower()))


def has_phrase(text: str, phrase: str) -> bool:
    return f" {' '.join(words_of(phrase))} " in f" {' '.join(words_of(text))} "


def shape_of(text: str) -> str:
    """The same for `r1_temp` and `r12_temp`."""
    return re.sub(r"\d+", "#", text.lower())


def is_bookkeeping(text: str) -> bool:
    return not _BOOKKEEPING.isdisjoint(words_of(text))


def coordinate_order(labels: Sequence[str]) -> list[int] | None:
    """The places of these labels in the order x, y, z or x0, x1, if they are such coordinates."""
    found = [
        _COORDINATE.fullmatch(re.sub(r"\(.*\)", "", each).strip(" ._/").lower()) for each in labels
    ]
    ranks = {
        (each[1], 10**4 + _AXES.index(each[2]) if each[2] else int(each[3])): place
        for place, each in enumerate(found)
        if each
    }
    is_vector = len(ranks) == len(labels) and len({prefix for prefix, _ in ranks}) == 1
    return [ranks[rank] for rank in sorted(ranks)] if is_vector else None


class Roll:
    """The scenario's robots, as a log may spell them."""

    def __init__(self, robots: Sequence[str]) -> None:
        self.robots = robots
        self._names = set(robots)
        self._by_words = {words_of(name): name for name in reversed(robots)}

    def owner(self, text: str) -> tuple[str, str]:
        """The robot in `R1`, `r1_x` or `/lab/r1/temp`, or "" for none; and the rest of the text."""
        if text in self._names:
            return text, ""
        spans = [each.span() for each in _WORD.finditer(without_unit(text) or text)][:_MOST_WORDS]
        words = words_of(text)
        for first, (start, _) in enumerate(spans):
            for last in range(len(spans), first, -1):
                if robot := self._by_words.get(words[first:last]):
                    # What comes before it in a topic is the fleet's namespace.
                    before = "" if text.startswith("/") and spans[last:] else text[:start]
                    rest = (before.strip(" _./-(',"), text[spans[last - 1][1] :].strip(" _./-',"))
                    return robot, " ".join(filter(None, rest))
        return "", text

    def by_number(self, labels: Iterable[str]) -> dict[str, str]:
        """The robot of each id, as in 1, 2, 3 or `tb3_0`, `tb3_1`. Empty if that is in doubt."""
        ids = {label: _last_number(label) for label in labels}
        shapes = {shape_of(re.sub(r"[.,]0+$", "", label)) for label in ids}
        if None in ids.values() or len(shapes) > 1:
            return {}
        robots = {_last_number(name): name for name in self.robots}
        if None in robots or len(robots) < len(self.robots):
            robots = dict(enumerate(self.robots, 0 if 0 in ids.values() else 1))
        numbers = set(ids.values())
        if numbers <= robots.keys() or (
            numbers > robots.keys() and 0 not in numbers - robots.keys()
        ):
            return {label: robots[number] for label, number in ids.items() if number in robots}
        return self.in_order(ids)

    def in_order(self, labels: Iterable[str]) -> dict[str, str]:
        ordered = sorted(labels, key=natural_order)
        return (
            dict(zip(ordered, self.robots, strict=True)) if len(ordered) == len(self.robots) else {}
        )


def _last_number(label: str) -> int | None:
    found = re.fullmatch(r"(?:[^\W\d][\w ]*?[_ #-]?)??(\d{1,9})(?:[.,]0+)?", label)
    return int(found[1]) if found else None
