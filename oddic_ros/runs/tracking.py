"""A run in which the fleet tracks its sensors."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.claims import Votes
from oddic_ros.record.checks.sound_sensors import sound_readings
from oddic_ros.record.checks.suspects import find_suspects_in_stages
from oddic_ros.record.checks.tracking import TrackingJudge
from oddic_ros.record.checks.tracking_series import Series, TrackingFigures
from oddic_ros.record.files.names import FOLLOWING, READINGS, TRACKING
from oddic_ros.record.files.tables import StateTable, Table
from oddic_ros.record.result import Measures, Plot
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned, Trace
from oddic_ros.record.verdict import Verdict
from oddic_ros.runs.agreeing import NO_STAGES, Agreeing, Convergence, Suspicions
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block


class Tracking(Agreeing):
    unit = "of the sound sensors' spread"
    without_stages = f"The fleet tracks, but {NO_STAGES}."
    titles: ClassVar[Mapping[str, str]] = {
        **Agreeing.titles,
        "median_disagreement": "Disagreement: the outputs' range over the sensors', median",
        "share_failed": "Share of runs that end apart or stale",
        "median_drag": "Drag: median shift from the readings' median, in the sensors' ranges",
    }

    def __init__(self, roster: Roster, stages: Stages, folder: Path | None = None) -> None:
        super().__init__(roster, folder)
        self._stages, self._judge = stages, TrackingJudge(roster, stages)
        self._reading_trace, self._shown = Trace(roster), Thinned()
        if folder:
            self._readings = StateTable(folder / READINGS, roster.robots, stages.dimension)
            self._series = Table(
                folder / TRACKING, Series._fields, ("round", "lag_rounds", "stale")
            )
            self._tables += [self._readings, self._series]

    def observe(self, block: Block) -> list[Convergence]:
        series, truth = self._judge.observe(block)
        readings = self._stages.readings(block.states)
        if self._folder:
            self._readings.write(block._replace(states=readings), ~np.isnan(block.states[:, :, 0]))
            self._series.write_numbers(np.column_stack(series))
        if self.is_shown:
            self._reading_trace.add_states(block.rounds, readings)
            self._shown.extend(np.column_stack([*series, truth[:, : self.trace.dimension]]))
        return super().observe(block)

    def verdict(self) -> Verdict:
        return self._judge.verdict()

    def plots(self) -> list[Plot]:
        name = "signal" if self._judge.is_against_signal else "readings' median"
        draw = partial(self._draw, name)
        caption = (
            "Disagreement is the range of the honest outputs. Error is from the furthest of "
            f"them to the {name}. Lag is the age of the readings that they come from."
        )
        return [Plot("Tracking", FOLLOWING, caption, draw)] if self.verdict().details else []

    def _draw(self, truth_title: str) -> Any:
        from oddic_ros.report.tracking_figure import plot_tracking

        count = len(Series._fields)
        rows = self._shown.array(count + self.trace.dimension)
        series, truth = Series(*rows.T[:count]), rows[:, count:]
        return plot_tracking(series, self._reading_trace, self.trace, truth, truth_title)

    def measures(self, _scenario: Scenario, verdict: Verdict, /) -> Measures:
        """The disagreement and the drag are medians over the run, in spreads of sound sensors."""
        figures = verdict.details
        if not isinstance(figures, TrackingFigures) or figures.disagreement is None:
            return Measures(
                verdict.outcome, None, 1.0, 1.0, bool(verdict.stayed_in_range), 0.0, None, 1.0
            )
        sensors = figures.sound_spread or 0.0
        return Measures(
            verdict.outcome,
            verdict.agreed_round,
            float(metric.convergence_metric(np.array(figures.disagreement), sensors)),
            figures.disagreement / max(sensors, metric.FLOOR),
            bool(verdict.stayed_in_range),
            self._judge.drag(),
            figures.error,
            figures.stale_share,
        )

    def harms(self, scenario: Scenario, blocks: Iterable[Floats], /) -> dict[str, Floats]:
        """In the worst round, against the sound readings that its outputs come from."""
        readings, outputs = readings_and_outputs(self.roster, self._stages, blocks)
        angles = scenario.angles
        # Every fleet has the same readings.
        sound, spreads = sound_readings(self.roster, np.arange(len(readings)), readings[:, 0])
        usual = metric.middle(spreads[:, np.newaxis])[0]
        agreed, read = metric.middle(outputs, angles), metric.middle(sound, angles)[:, np.newaxis]
        found = {
            "drag": metric.distance(agreed, read, angles),
            "spread": metric.spread(outputs, angles),
        }
        return {goal: worst(each) / (usual if usual > 0 else 1) for goal, each in found.items()}

    def suspects(self, block: Block, second_values: Floats, _votes: Votes, /) -> Suspicions:
        return find_suspects_in_stages(block, second_values, self._stages, self.roster.angles), []


def readings_and_outputs(
    roster: Roster, stages: Stages, blocks: Iterable[Floats]
) -> tuple[Floats, Floats]:
    """The judged robots', with each reading in the row of the output that comes from it."""
    ends = [stages.unpack(each[:, :, roster.is_judged])[..., [0, -1], :] for each in blocks]
    readings, outputs = np.moveaxis(np.concatenate(ends)[..., : roster.messages.dimension], -2, 0)
    return readings[: -stages.lag], outputs[stages.lag :]


def worst(by_round: Floats) -> Floats:
    """A round in which nothing is known did no harm."""
    return np.asarray(np.fmax.reduce(by_round, axis=0, initial=0.0))
