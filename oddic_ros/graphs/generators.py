"""Topologies made from a few numbers. Each gives the in-neighbours of robots 0, 1, 2 and so on."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import ClassVar

from oddic_ros import draws
from oddic_ros.errors import BadInputError
from oddic_ros.graphs import paper
from oddic_ros.graphs.graph import Links
from oddic_ros.settings import Settings, Vector, setting

MAX_LINKS = 1_500_000
_USUAL_IN_DEGREE = 6


def limit_links(links: int) -> None:
    if links > MAX_LINKS:
        raise BadInputError(
            f"{links:,} links are more than the limit of {MAX_LINKS:,}; "
            "use fewer robots or a sparser topology"
        )


class Generator(Settings):
    def links(self, count: int, seed: int, /) -> Links:
        raise NotImplementedError


class Complete(Generator):
    def links(self, count: int, _seed: int, /) -> Links:
        return _circulant(count, range(1, count))


class Ring(Generator):
    reach: int = setting("How many robots each one hears on either side.", 1, at_least=1)
    directed: bool = setting("Hear only the robots before, not those after.", False)

    def links(self, count: int, _seed: int, /) -> Links:
        reach = min(self.reach, count - 1)
        offsets = range(-reach, 0 if self.directed else reach + 1)
        return _circulant(count, sorted({offset % count for offset in offsets} - {0}))


class Line(Generator):
    def links(self, count: int, _seed: int, /) -> Links:
        return [[n for n in (robot - 1, robot + 1) if 0 <= n < count] for robot in range(count)]


class Star(Generator):
    def links(self, count: int, _seed: int, /) -> Links:
        return [range(1, count), *[[0]] * (count - 1)]


class Circulant(Generator):
    offsets: tuple[int, ...] | None = setting("Robot i hears robot i + offset, for each.", None)
    in_degree: int | None = setting("Short for the offsets 1, -1, 2, -2, ...", None, at_least=1)

    def links(self, count: int, _seed: int, /) -> Links:
        if self.offsets is None:
            places = range(_checked_in_degree(self.in_degree, count))
            return _circulant(count, [(place // 2 + 1) * (-1) ** place for place in places])
        if self.in_degree is not None:
            raise BadInputError("has both offsets and in_degree; keep one")
        if any(offset % count == 0 for offset in self.offsets):
            raise BadInputError(
                f"an offset of 0 or a multiple of {count} makes a self-loop; remove it"
            )
        return _circulant(count, sorted({offset % count for offset in self.offsets}))


class Random(Generator):
    in_degree: int | None = setting("How many others each robot hears.", None, at_least=1)

    def links(self, count: int, seed: int, /) -> Links:
        in_degree = _checked_in_degree(self.in_degree, count)
        random = draws.stream(seed, "topology")
        return [
            sorted(
                other + (other >= robot) for other in draws.distinct(random, in_degree, count - 1)
            )
            for robot in range(count)
        ]


class Robust(Generator):
    """A complete graph of 2r - 1 robots is r-robust, and stays so if each newcomer hears r."""

    r: int = setting("The graph is r-robust. MSR withstands F liars where r is 2F + 1.", at_least=1)

    def links(self, count: int, seed: int, /) -> Links:
        if count < (core := 2 * self.r - 1):
            raise BadInputError(
                f"an r of {self.r} needs {core} robots; use an r of at most {(count + 1) // 2}"
            )
        limit_links(2 * count * self.r)
        links = [list(heard) for heard in _circulant(core, range(1, core))]
        random = draws.stream(seed, "topology")
        for newcomer in range(core, count):
            links.append(sorted(draws.distinct(random, self.r, newcomer)))
            for other in links[newcomer]:
                links[other].append(newcomer)
        return links


class Radio(Generator):
    range: float = setting("Two robots hear each other within this distance.", at_least=1e-9)
    size: float = setting("The side of the square in which robots are scattered.", 1.0, above=0)
    positions: tuple[Vector, ...] | None = setting("x and y of each robot, in order.", None)

    def links(self, count: int, seed: int, /) -> Links:
        scattered = draws.stream(seed, "topology").uniform(0, self.size, (count, 2))
        positions = self.positions or scattered.tolist()
        if len(positions) != count or any(len(each) != 2 for each in positions):
            raise BadInputError(f"positions must list [x, y] for each of the {count} robots")
        cells: dict[tuple[int, int], list[int]] = defaultdict(list)
        homes = [(int(x // self.range), int(y // self.range)) for x, y in positions]
        for robot, home in enumerate(homes):
            cells[home].append(robot)
        links, total = [], 0
        for robot, (column, row) in enumerate(homes):
            around = product((column - 1, column, column + 1), (row - 1, row, row + 1))
            near = sorted(
                other for cell in around for other in cells.get(cell, ()) if other != robot
            )
            links.append(
                [n for n in near if math.dist(positions[robot], positions[n]) <= self.range]
            )
            limit_links(total := total + len(links[-1]))
        return links


class PaperSeven(Generator):
    graph: ClassVar[Links] = paper.SEVEN_ROBOT_GRAPH

    def links(self, count: int, _seed: int, /) -> Links:
        if count != len(self.graph):
            raise BadInputError(
                f"this graph has {len(self.graph)} robots, not {count}; "
                "change robots, or choose another topology"
            )
        return [[number - 1 for number in heard] for heard in self.graph]


class PaperFifteen(PaperSeven):
    graph = paper.FIFTEEN_ROBOT_GRAPH


GENERATORS: dict[str, type[Generator]] = {
    "complete": Complete,
    "ring": Ring,
    "line": Line,
    "star": Star,
    "circulant": Circulant,
    "random": Random,
    "robust": Robust,
    "radio": Radio,
    "paper_seven": PaperSeven,
    "paper_fifteen": PaperFifteen,
}


def _circulant(count: int, offsets: Sequence[int]) -> Links:
    limit_links(count * len(offsets))
    return [sorted((robot + offset) % count for offset in offsets) for robot in range(count)]


def _checked_in_degree(wanted: int | None, count: int) -> int:
    in_degree = min(_USUAL_IN_DEGREE, count - 1) if wanted is None else wanted
    if in_degree >= count:
        raise BadInputError(
            f"an in_degree of {in_degree} needs more than {count} robots; use at most {count - 1}"
        )
    limit_links(count * in_degree)
    return in_degree
