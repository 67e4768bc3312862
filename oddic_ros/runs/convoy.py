"""A run in which the fleet follows leaders."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.claims import Votes, false_claims, leaders_differ, odd_claims
from oddic_ros.record.checks.route import Journey, JourneyJudge, Progress
from oddic_ros.record.files.names import JOURNEY, KEEPING
from oddic_ros.record.files.tables import Table
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Measures, Plot
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned
from oddic_ros.record.verdict import Verdict
from oddic_ros.runs.agreeing import Agreeing, Convergence, Suspicions
from oddic_ros.runs.tracking import readings_and_outputs, worst
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.simulation.block import Block


class Convoy(Agreeing):
    unit = "m"
    least_lie = 1.0
    without_stages = (
        "The bag lacks the convoy topics, so it shows neither the leaders' route nor suspects."
    )
    can_stall = False
    titles: ClassVar[Mapping[str, str]] = {
        **Agreeing.titles,
        "median_disagreement": "Final disagreement: between the origins, in metres, median",
        "share_failed": "Share of runs that end off the route or stale",
        "share_left_range": "Share of runs that ever leave the route",
        "median_drag": "Drag: the furthest that a slot left the route, in metres, median",
    }

    def __init__(self, roster: Roster, stages: Stages, folder: Path | None = None) -> None:
        super().__init__(roster, folder)
        self._stages, self._judge = stages, JourneyJudge(roster, stages)
        self._shown = Thinned(first=0)
        if folder:
            self._journey = Table(folder / JOURNEY, Progress._fields, ("round",))
            self._tables.append(self._journey)

    def observe(self, block: Block) -> list[Convergence]:
        rows = np.column_stack(self._judge.observe(block))
        if self._folder:
            self._journey.write_numbers(rows)
        if self.is_shown:
            self._shown.extend(rows)
        return super().observe(block)

    def verdict(self) -> Verdict:
        return self._judge.verdict()

    def final_formation(self, motion: Motion | None, paths: Paths, /) -> Motion | None:
        """It also adds the route to the paths."""
        progress, posture, scenario = self._progress(), self._judge.posture, self.roster.scenario
        paths.route = np.column_stack([progress.x, progress.y])[~np.isnan(progress.x)]
        if motion and posture and scenario and scenario.leaders:
            return replace(motion, offsets=scenario.leaders.offsets_in(motion, posture))
        return motion

    def plots(self) -> list[Plot]:
        caption = "Among the honest robots. The route is the honest leaders', or the scenario's."
        return [Plot("Following the leaders", KEEPING, caption, self._draw)]

    def measures(self, _scenario: Scenario, verdict: Verdict, /) -> Measures:
        """In metres: the spread at the end, and as drag and error how far a slot ever strayed."""
        spread, off_route, stale = 1.0 if verdict.spread is None else verdict.spread, None, 1.0
        if isinstance(verdict.details, Journey):
            off_route, stale = verdict.details.off_route, verdict.details.stale_share
        return Measures(
            verdict.outcome,
            verdict.agreed_round,
            max(spread, metric.FLOOR),
            spread,
            bool(verdict.stayed_in_range),
            off_route or 0.0,
            off_route,
            stale,
        )

    def harms(self, _scenario: Scenario, blocks: Iterable[Floats], /) -> dict[str, Floats]:
        """In the worst round. No robot may leave the route, so the drag is the furthest one's."""
        readings, outputs = readings_and_outputs(self.roster, self._stages, blocks)
        strays = np.linalg.norm(outputs - metric.middle(readings)[:, :, np.newaxis], axis=-1)
        furthest = np.fmax.reduce(strays, axis=-1)
        return {"drag": worst(furthest), "spread": worst(metric.spread(outputs))}

    def suspects(self, block: Block, _second_values: Floats, votes: Votes, /) -> Suspicions:
        found = odd_claims(block, votes, self._stages)
        doubt = "The leaders claim different routes, and only the scenario says which is true."
        return found, [doubt] if leaders_differ(block, self._stages, found) else []

    def false_claims(self, block: Block, votes: Votes, /) -> dict[int, str]:
        scenario = self.roster.scenario
        leaders = scenario and scenario.leaders
        return false_claims(block, votes, scenario, leaders) if scenario and leaders else {}

    def stepped(self, block: Block, /) -> Block:
        """Until round `lag`, an output may be only where the robot stands."""
        states = block.states.copy()
        self._stages.outputs(states)[block.rounds < self._stages.lag] = np.nan
        return block._replace(states=states)

    def _draw(self) -> Any:
        from oddic_ros.report.journey_figure import plot_journey

        return plot_journey(self._progress())

    def _progress(self) -> Progress:
        return Progress(*self._shown.array(len(Progress._fields)).T)
