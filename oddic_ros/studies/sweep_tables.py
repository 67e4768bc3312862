"""What a sweep found: a row for each run, a row for each combination, and a figure of those."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from oddic_ros.record.result import Measures
from oddic_ros.studies.measures import Summary, cells, columns, summarise
from oddic_ros.studies.sweep import Run, Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The first three of these that a sweep has are drawn, unless others are asked for.
_PLOTTED = (
    *("median_metric", "share_arrived", "closest_approach"),
    *("median_error", "share_agreed", "share_split"),
)


class SweepTables:
    def __init__(self, sweep: Sweep, done: Mapping[Run, Measures]) -> None:
        self._sweep, self._done = sweep, done
        self._measured, self.measures = (
            columns(kind, list(done.values())) for kind in (Measures, Summary)
        )
        self.run_columns = [*sweep.varied, "seed", *self._measured]
        self.summary_columns = [*sweep.varied, *self.measures]
        self._summaries = [
            summarise([done[number, seed] for seed in sweep.seeds])
            for number in range(len(sweep.combinations))
        ]

    def runs(self) -> list[list[Any]]:
        labels = self._sweep.combinations
        return [
            [*labels[number].values(), seed, *cells(self._done[number, seed], self._measured)]
            for number, seed in self._sweep.runs()
        ]

    def summary(self) -> list[list[Any]]:
        pairs = zip(self._sweep.combinations, self._summaries, strict=True)
        return [[*labels.values(), *cells(summary, self.measures)] for labels, summary in pairs]

    def plot(self, measures: Sequence[str] = ()) -> "Figure":
        """A key that is a number goes across, if there is one, and the rest make the lines."""
        from oddic_ros.report.study_figures import is_a_scale, plot_sweep

        varied = {key: list(map(_shown, labels)) for key, labels in self._sweep.varied.items()}
        ranks = {key: (is_a_scale(labels), len(labels)) for key, labels in varied.items()}
        across = max(varied, key=ranks.__getitem__, default="")
        others = [key for key in varied if key != across]
        chosen = measures or [each for each in _PLOTTED if each in self.measures][:3]
        panels: dict[str, dict[str, list[float]]] = {name: {} for name in chosen}
        for labels, summary in zip(self._sweep.combinations, self._summaries, strict=True):
            label = ", ".join(_shown(labels[key]) for key in others)
            for name, lines in panels.items():
                height = getattr(summary, name)
                lines.setdefault(label, []).append(math.nan if height is None else height)
        return plot_sweep(across, varied.get(across, [""]), panels, ", ".join(others))


def _shown(label: object) -> str:
    return f"{label:.10g}" if isinstance(label, float) else str(label)
