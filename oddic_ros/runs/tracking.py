"""The files of a run that tracks, and as much of them as a figure can show."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.tracking import TrackingJudge
from oddic_ros.record.checks.tracking_series import Series
from oddic_ros.record.files.names import READINGS, TRACKING
from oddic_ros.record.files.tables import StateTable, Table
from oddic_ros.record.trace import Thinned, Trace
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

_WHOLE = ("round", "lag_rounds", "stale")


class TrackingLog:
    def __init__(
        self,
        folder: Path,
        robots: Sequence[str],
        stages: Stages,
        like: Trace,
        scenario: Scenario | None,
    ) -> None:
        """`like` is the trace of the run's outputs."""
        self.judge = TrackingJudge(robots, like.marked, stages, like.angles, scenario)
        self.readings = Trace(robots, like.marked, stages.dimension, like.marked_as, like.angles)
        self._stages = stages
        self._shown = Thinned()
        self._readings = StateTable(folder / READINGS, robots, stages.dimension)
        self._series = Table(folder / TRACKING, Series._fields)

    def add(self, block: Block) -> Block:
        """Take the packed stages, and give the outputs."""
        readings = self._stages.readings(block.states)
        self._readings.write(block._replace(states=readings), ~np.isnan(block.states[:, :, 0]))
        self.readings.add_states(block.rounds, readings)
        series, truth = self.judge.observe(block)
        self._shown.extend(np.column_stack([*series, truth[:, : self.readings.dimension]]))
        columns = (
            [None if math.isnan(x) else int(x) if name in _WHOLE else x for x in column.tolist()]
            for name, column in series._asdict().items()
        )
        self._series.write_rows(zip(*columns, strict=True))
        return block._replace(states=self._stages.outputs(block.states))

    def shown(self) -> tuple[Series, Floats]:
        """The figures of some rounds, and the truth in each."""
        count = len(Series._fields)
        rows = self._shown.array(count + self.readings.dimension)
        return Series(*rows.T[:count]), rows[:, count:]

    def close(self) -> None:
        self._readings.close()
        self._series.close()
