"""The plainest kind of run: a fleet that agrees once. The other kinds add to it.

A kind brings its checks, files, figures and words, so that no tool need ask which kind a run is.
"""

from collections import deque
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import ClassVar

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus import circle, metric
from oddic_ros.record.checks.agreement import Judge
from oddic_ros.record.checks.claims import Votes
from oddic_ros.record.checks.suspects import find_suspects, moves_as_one
from oddic_ros.record.files.names import CONVERGENCE, STATES
from oddic_ros.record.files.tables import StateTable, Table
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Measures, Plot
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import Verdict
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.simulation.block import Block, carried_forward

# A round's number, TD and CM.
Convergence = tuple[int, float, float]
# The reason for each suspect's column, and notes on what could not be told.
Suspicions = tuple[dict[int, str], list[str]]
NO_STAGES = "the bag lacks the stages topics, so it shows neither readings nor suspects"


class Agreeing:
    # To follow the figure of a harm.
    unit: ClassVar[str] = "of the initial range"
    # The least gap that a search tries between a lie and the fleet, if that has none of its own.
    least_lie: ClassVar[float] = 0.0
    # For a bag that has only the state topics.
    without_stages: ClassVar[str] = ""
    # Whether a robot that is silent for good can keep the rest from agreeing.
    can_stall: ClassVar[bool] = True
    # Of the tournament's tables.
    titles: ClassVar[Mapping[str, str]] = {
        "median_disagreement": "Final disagreement: median TD over its initial value",
        "share_failed": "Share of runs that end above 1e-4",
        "share_split": "Share of runs that split",
        "share_left_range": "Share of runs that leave the honest range",
        "median_drag": "Drag: median shift of the agreed value, in initial ranges",
    }

    def __init__(self, roster: Roster, folder: Path | None = None) -> None:
        """Without a folder, it only judges, unless it is told that it `is_shown`."""
        self.is_shown = folder is not None
        self.roster, self.trace = roster, Trace(roster)
        self.latest: Convergence | None = None
        # Earlier rounds are written, but have too few robots to serve as the metric's start.
        self.judge_from = 0
        self._agreement = Judge(roster)
        self._last = np.full((len(roster.judged), roster.messages.dimension), np.nan)
        self._folder = folder
        self._tables: list[Table] = []
        if folder:
            self._states = StateTable(folder / STATES, roster.robots, roster.messages.dimension)
            columns = ["round", "total_difference", "convergence_metric"]
            self._convergence = Table(folder / CONVERGENCE, columns)
            self._tables += [self._states, self._convergence]

    def observe(self, block: Block) -> list[Convergence]:
        values = self.roster.messages.values(block.states)
        first = int(np.searchsorted(block.rounds, self.judge_from))
        judged = values[first:, self.roster.is_judged]
        rounds, difference, ratio = self._agreement.observe(block.rounds[first:], judged)
        rows = list(zip(rounds.tolist(), difference.tolist(), ratio.tolist(), strict=True))
        self.latest = rows[-1] if rows else self.latest
        self._last = carried_forward(np.concatenate([[self._last], judged]))[-1]
        if self._folder:
            self._states.write(block._replace(states=values))
            self._convergence.write_lines(f"{number},{td!r},{cm!r}" for number, td, cm in rows)
        if self.is_shown:
            self.trace.add_states(block.rounds, values)
            self.trace.add_metric(rounds, ratio)
        return rows

    def close(self) -> None:
        for table in self._tables:
            table.close()

    def verdict(self) -> Verdict:
        return self._agreement.verdict()

    def final_formation(self, motion: Motion | None, _paths: Paths, /) -> Motion | None:
        """With the slots in which the robots should have ended."""
        return motion

    def plots(self) -> list[Plot]:
        return []

    def measures(self, scenario: Scenario, verdict: Verdict, /) -> Measures:
        first, angles = starts_of(self.roster.judged, scenario), scenario.angles
        initial = float(metric.total_difference(first, angles))
        final = self.latest[1] if self.latest else initial
        return Measures(
            verdict.outcome,
            verdict.agreed_round,
            float(metric.convergence_metric(np.array(final), initial)),
            final / max(initial, metric.FLOOR),
            bool(verdict.stayed_in_range),
            float(metric.drag(first, np.where(np.isnan(self._last), first, self._last), angles)),
        )

    def harms(self, scenario: Scenario, blocks: Iterable[Floats], /) -> dict[str, Floats]:
        """What liars did to each of many fleets, from their (rounds, fleets, robots) messages."""
        first, angles = starts_of(scenario.compliant, scenario), scenario.angles
        last = deque(blocks, maxlen=1)[0][-1][:, self.roster.is_judged]
        return {
            "drag": metric.drag(first, last, angles),
            "spread": metric.spread(last, angles) / metric.spread(first, angles),
        }

    def suspects(self, block: Block, second_values: Floats, _votes: Votes, /) -> Suspicions:
        """By the robots' behaviour alone."""
        if moves_as_one(block, self.roster.angles):
            return {}, [
                f"The fleet moves with nobody to follow, as if it tracked, but {NO_STAGES}."
            ]
        return find_suspects(block, second_values, self.roster.angles), []

    def false_claims(self, _block: Block, _votes: Votes, /) -> dict[int, str]:
        """The lies that no step of the rule shows."""
        return {}

    def stepped(self, block: Block, /) -> Block:
        """Without the values that no rule gave, and that the audit must therefore skip."""
        return block


def starts_of(robots: Iterable[str], scenario: Scenario) -> Floats:
    starts = np.array([scenario.initial[name] for name in robots])
    return circle.gathered(starts, scenario.angles)
