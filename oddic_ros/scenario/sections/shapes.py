"""Named arrangements of robots about the origin, for formations and for starts."""

import cmath
import math

from oddic_ros import draws
from oddic_ros.settings import Settings, setting


class Shape(Settings):
    spacing: float = setting("Metres between neighbouring robots.", 0.6, above=0, at_most=1e6)

    def points(self, count: int, seed: int, /) -> list[complex]:
        raise NotImplementedError


class Line(Shape):
    def points(self, count: int, _seed: int, /) -> list[complex]:
        return [complex((place - (count - 1) / 2) * self.spacing) for place in range(count)]


class Circle(Shape):
    radius: float | None = setting("Metres; in place of spacing.", None, above=0, at_most=1e6)

    def points(self, count: int, _seed: int, /) -> list[complex]:
        radius = self.radius or self.spacing / (2 * math.sin(math.pi / max(count, 2)))
        return [cmath.rect(radius, math.tau * place / count) for place in range(count)]


class Grid(Shape):
    columns: int | None = setting("Default: as square as can be.", None, at_least=1)

    def points(self, count: int, _seed: int, /) -> list[complex]:
        columns = min(self.columns or math.ceil(math.sqrt(count)), count)
        middle = complex(columns - 1, (count - 1) // columns) / 2
        cells = (complex(place % columns, place // columns) for place in range(count))
        return [(cell - middle) * self.spacing for cell in cells]


class Scatter(Grid):
    """A shuffled grid, each robot up to a quarter of the spacing off its cell."""

    def points(self, count: int, seed: int, /) -> list[complex]:
        random, cells = draws.stream(seed, "scatter"), super().points(count, seed)
        return [
            cells[place] + complex(*random.uniform(-0.25, 0.25, 2)) * self.spacing
            for place in random.permutation(count)
        ]


SHAPES: dict[str, type[Shape]] = {"line": Line, "circle": Circle, "grid": Grid, "random": Scatter}
