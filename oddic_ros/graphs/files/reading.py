"""One way to understand a graph file, and the keys with which a user chooses among several."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from oddic_ros.errors import SettingError
from oddic_ros.settings import Settings, setting
from oddic_ros.tabular.table import TableError


class Directions(NamedTuple):
    """A form's two words for who hears whom."""

    as_written: str
    reversed: str


OF_A_MATRIX = Directions("column_hears_row", "row_hears_column")
OF_A_LIST = Directions("second_hears_first", "first_hears_second")


class GraphFile(Settings):
    file: str = setting("The graph's file, from the scenario's folder.")
    format: str = setting(
        "What it holds.", "auto", choices=("auto", "edges", "matrix", "adjacency_list", "graphml")
    )
    direction: str | None = setting(
        "Who hears whom.", None, choices=(*OF_A_MATRIX, *OF_A_LIST, "both")
    )
    header: bool | None = setting("Whether its first row is a heading, rather than data.", None)
    columns: tuple[str, ...] = setting(
        "An edge list's two columns of robots, and then any in which 0 means no link; "
        "by heading, or by number from 1.",
        (),
    )

    def _check(self) -> None:
        if len(self.columns) == 1 or len(set(self.columns)) < len(self.columns):
            raise SettingError("columns", "name two different columns, as in [1, 2]")


class Link(NamedTuple):
    sender: str
    listener: str
    line: int = 0


class Fit(IntEnum):
    """How much speaks for a form."""

    # Nothing speaks against it.
    LOOSE = 1
    # The cells have a pattern that this form has, and that chance seldom gives.
    CLOSE = 2
    # The file says so, by its headings, labels or syntax.
    STATED = 3


class MisfitError(TableError):
    """The file cannot be read in this form. `fit` says how much it looked like it."""

    def __init__(self, fit: Fit, line: int, problem: str) -> None:
        super().__init__(line, problem)
        self.fit = fit


@dataclass
class Reading:
    form: str
    # The key that chooses this reading over its rivals.
    key: str
    fit: Fit
    labels: list[str]
    links: list[Link]
    directions: Directions = OF_A_LIST
    # Why the file does not say who hears whom, if it does not.
    why_undirected: str = ""
    # Whether the file would look the same if each of its links went both ways.
    may_be_two_way: bool = False
    # Whether a robot with no link would be among the labels.
    lists_every_robot: bool = False
    unused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def pairs(self) -> set[tuple[str, str]]:
        return {(sender, listener) for sender, listener, _ in self.links}


def is_symmetric(pairs: Collection[tuple[str, str]]) -> bool:
    return all((second, first) in pairs for first, second in pairs)
