"""From a file's labels to the scenario's robots."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from oddic_ros.errors import BadInputError, listing
from oddic_ros.graphs.files import cells
from oddic_ros.graphs.files.reading import Fit, MisfitError, Reading
from oddic_ros.graphs.names import NAME_PATTERN, numbered

# Numbers that leave more of their range unused than this are ids, not places.
_MOST_UNUSED_SHARE = 0.25


class Naming(NamedTuple):
    robots: Sequence[str]
    name_of: Mapping[str, str]
    warning: str = ""


def names_for(
    labels: Sequence[str], robots: Sequence[str], *, may_rename: bool
) -> Mapping[str, str]:
    """For labels that are written in a scenario. With `may_rename`, any may stand in order."""
    if all(map(cells.is_numeral, labels)):
        reading = Reading("", "", Fit.STATED, list(labels), [], lists_every_robot=True)
        try:
            return name_robots(reading, robots).name_of
        except MisfitError as misfit:
            raise BadInputError(str(misfit)) from None
    if robots:
        are_others = len(labels) == len(robots) and set(labels).isdisjoint(robots)
    else:
        are_others = not all(map(NAME_PATTERN.fullmatch, labels))
    names = (robots or numbered(len(labels))) if may_rename and are_others else labels
    return dict(zip(labels, names, strict=True))


def name_robots(reading: Reading, robots: Sequence[str]) -> Naming:
    """`robots` are those that the scenario lists, if it does."""
    labels = reading.labels
    if not labels or not all(map(cells.is_numeral, labels)):
        if not robots and len({label.lower() for label in labels}) < len(labels):
            problem = "two names differ only in case; correct one, or list both under robots"
            raise MisfitError(Fit.STATED, 0, problem)
        return Naming(robots or labels, {label: label for label in labels})
    labels = sorted(labels, key=int)
    first = min(int(labels[0]), 1)
    span = int(labels[-1]) - first + 1
    ids = {label: f"r{label}" for label in labels}
    warning = ""
    if not robots:
        unused = span - len(labels)
        if unused and (reading.lists_every_robot or unused > _MOST_UNUSED_SHARE * span):
            return Naming(list(ids.values()), ids)
        robots, taken = numbered(span), {int(label) - first for label in labels}
        if lone := [name for place, name in enumerate(robots) if place not in taken]:
            warning = (
                f"its numbering leaves {listing(lone)} with no link; if there is no such robot, "
                "give the number of robots in `robots`"
            )
    if span <= len(robots):
        return Naming(robots, {label: robots[int(label) - first] for label in labels}, warning)
    if set(ids.values()) <= set(robots):
        return Naming(robots, ids)
    if len(labels) == len(robots):
        return Naming(robots, dict(zip(labels, robots, strict=True)))
    raise MisfitError(
        Fit.STATED,
        0,
        f"has {len(labels)} robots numbered up to {labels[-1]}, and the scenario has "
        f"{listing(robots)}; change robots, or leave it out",
    )
