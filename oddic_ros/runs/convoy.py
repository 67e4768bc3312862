"""`journey.csv`, and as much of it as a figure can show."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.route import JourneyJudge, Progress
from oddic_ros.record.files.names import JOURNEY
from oddic_ros.record.files.tables import Table
from oddic_ros.record.trace import Thinned
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block


class JourneyLog:
    def __init__(
        self,
        folder: Path,
        robots: Sequence[str],
        left_out: Collection[str],
        stages: Stages,
        scenario: Scenario | None,
    ) -> None:
        self.judge = JourneyJudge(robots, left_out, stages, scenario)
        self._stages = stages
        self._shown = Thinned(first=0)
        self._table = Table(folder / JOURNEY, Progress._fields)

    def add(self, block: Block) -> Block:
        """Take the packed stages, and give the origin that each robot has."""
        self._shown.extend(rows := np.column_stack(self.judge.observe(block)))
        self._table.write_rows(
            [int(number), *(None if math.isnan(each) else each for each in rest)]
            for number, *rest in rows.tolist()
        )
        return block._replace(states=self._stages.outputs(block.states)[..., :2])

    def shown(self) -> Progress:
        return Progress(*self._shown.array(len(Progress._fields)).T)

    def close(self) -> None:
        self._table.close()
