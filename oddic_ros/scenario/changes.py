"""How a scenario's links change. Its `in_neighbours` are all the links that there ever are."""

from dataclasses import dataclass
from typing import Any

from oddic_ros.draws import derived_seed
from oddic_ros.graphs.graph import Graph
from oddic_ros.protocol.links import Linking


@dataclass(frozen=True, kw_only=True)
class Changes:
    window: int
    schedule: tuple[Graph, ...] = ()
    every: int = 1
    drop: float = 0.0
    seed: int = 0
    radio_range: float | None = None

    def linking_of(self, robot: str) -> Linking:
        return Linking(
            window=self.window,
            schedule=tuple(",".join(graph[robot]) for graph in self.schedule),
            every=self.every,
            drop=self.drop,
            seed=derived_seed(self.seed, f"links of {robot}"),
            radio=self.radio_range is not None,
        )

    def as_topology(self, union: Graph) -> dict[str, Any]:
        data: dict[str, Any] = {"in_neighbours": union}
        if self.schedule:
            graphs = [{"in_neighbours": graph} for graph in self.schedule]
            data = {"schedule": graphs, "every": self.every}
        elif self.radio_range is not None:
            data = {"type": "radio", "range": self.radio_range, "follow": True}
        drops = {"drop": self.drop, "seed": self.seed} if self.drop else {}
        return {**data, **drops, "window": self.window}
