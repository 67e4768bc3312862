"""The `initial` section: each robot's value in round 0."""

from collections.abc import Sequence

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.sections.robots import by_robot, in_order
from oddic_ros.settings import MAX_MAGNITUDE, Settings, Vector, setting

MAX_DIMENSION = 1000
MAX_VALUES = 500_000


class _Draw(Settings):
    dimension: int = setting("Coordinates in a state.", 1, at_least=1, at_most=MAX_DIMENSION)

    def sample(self, random: "np.random.RandomState", count: int) -> Floats:
        raise NotImplementedError


class _Normal(_Draw):
    mean: float = setting("The mean.", 0.0)
    std: float = setting("The standard deviation.", 1.0, at_least=0)

    def sample(self, random: "np.random.RandomState", count: int) -> Floats:
        return random.normal(self.mean, self.std, (count, self.dimension))


class _Uniform(_Draw):
    low: float = setting("The lower end.", 0.0)
    high: float = setting("The upper end.", 1.0, not_below="low")

    def sample(self, random: "np.random.RandomState", count: int) -> Floats:
        return random.uniform(self.low, self.high, (count, self.dimension))


DRAWS: dict[str, type[_Draw]] = {"normal": _Normal, "uniform": _Uniform}


def read_initial(entry: Entry, robots: Sequence[str], seed: int) -> dict[str, Vector]:
    if "values" in entry.spelt_out("type").keywords():
        listed = entry.keywords(["values"])["values"]
        if isinstance(listed.content, str):
            return dict.fromkeys(robots, listed.vector())
        rows = by_robot(in_order(listed, robots), robots, every=True)
        dimension = len(rows[robots[0]].vector())
        limit_size(entry, len(robots), dimension)
        return {name: row.vector(dimension) for name, row in rows.items()}
    draw: _Draw = entry.typed(DRAWS, beside=["values"])
    limit_size(entry, len(robots), draw.dimension)
    values = draw.sample(draws.stream(seed, "initial"), len(robots))
    bounded = np.clip(values, -MAX_MAGNITUDE, MAX_MAGNITUDE)
    return dict(zip(robots, map(tuple, bounded.tolist()), strict=True))


def limit_size(entry: Entry, count: int, dimension: int) -> None:
    if dimension > MAX_DIMENSION or count * dimension > MAX_VALUES:
        entry.fail(
            f"{count} states of {dimension} coordinates are beyond the limits; use at most "
            f"{MAX_DIMENSION} coordinates a state and {MAX_VALUES:,} in the fleet"
        )
