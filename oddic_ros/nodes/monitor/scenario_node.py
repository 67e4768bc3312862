"""Gives the scenario to a `ros2 bag record` that runs on a robot, where no monitor does."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.monitor.scenario_publisher import ScenarioPublisher


class ScenarioNode(FleetNode):
    def __init__(
        self, expanded: str, recorders: Sequence[str], seconds: float, **options: Any
    ) -> None:
        """`expanded` is the file of the expanded scenario."""
        super().__init__("scenario", **options)
        text = Path(expanded).read_text(encoding="utf-8")
        self._publisher = ScenarioPublisher(self, text, recorders, seconds)
        self.every(0.2, self._check_delivery)

    def _check_delivery(self) -> None:
        self.finished = self.finished or self._publisher.is_delivered()
