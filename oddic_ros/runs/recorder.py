"""Turns blocks of states into the output folder. Live runs, simulations and bags all use it."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np

from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import listing
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.checks.arrival import Arrival, Halts, judge_arrival
from oddic_ros.record.checks.attendance import Attendance
from oddic_ros.record.checks.exactness import Exactness
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.link_log import LinkLog
from oddic_ros.record.files.names import CONVERGENCE, POSES, SCENARIO, STATES, SUMMARY
from oddic_ros.record.files.tables import StateTable, Table
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Findings
from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import RECENT_ROUNDS, Judge, Verdict
from oddic_ros.runs.convoy import JourneyLog
from oddic_ros.runs.tracking import TrackingLog
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

SUMMARY_VERSION = 1


@dataclass(frozen=True)
class Record:
    """A finished run."""

    folder: Path
    robots: Sequence[str]
    verdict: Verdict
    trace: Trace
    attendance: Attendance
    findings: Findings
    scenario: Scenario | None
    paths: Paths | None
    arrival: Arrival | None
    tracking: TrackingLog | None
    links: LinkLog | None
    journey: JourneyLog | None


class Recorder:
    def __init__(
        self,
        folder: Path,
        robots: Sequence[str],
        dimension: int,
        *,
        left_out: Collection[str],
        scenario: Scenario | None = None,
        angles: Angles = (),
        stages: Stages | None = None,
        is_led: bool = False,
    ) -> None:
        """`left_out` are the robots that the metric and the verdict ignore.

        Given `stages`, the run tracks or `is_led`, and its blocks hold those packed.
        """
        self.folder = folder
        self.trace = Trace(
            robots, left_out, dimension, "disruptor" if scenario else "suspect", angles
        )
        self.stopped = False
        self.halts = Halts()
        self.latest: tuple[int, float, float] | None = None  # round, TD and CM
        # Earlier rounds are written, but have too few robots to serve as the metric's start.
        self.judge_from = 0
        self._robots = robots
        self._scenario = scenario
        self._attendance = Attendance(len(robots))
        self._paths: Paths | None = None
        self._exactness: Exactness | None = None
        self._judged = np.array([name not in left_out for name in robots])
        judged = [name for name in robots if name not in left_out]
        self._judge = Judge(
            judged,
            dimension,
            scenario.options.tolerance if scenario else None,
            angles,
            scenario.known_initial(judged) if scenario else None,
        )
        self._states = StateTable(folder / STATES, robots, dimension)
        self._convergence = Table(
            folder / CONVERGENCE, ["round", "total_difference", "convergence_metric"]
        )
        self._tracking: TrackingLog | None = None
        self._journey: JourneyLog | None = None
        if stages and is_led:
            self._journey = JourneyLog(folder, robots, left_out, stages, scenario)
        elif stages:
            self._tracking = TrackingLog(folder, robots, stages, self.trace, scenario)
        self._links = LinkLog(folder, scenario) if scenario and scenario.can_regroup else None
        if scenario:
            files.write_text(folder / SCENARIO, expanded_text(scenario))

    @classmethod
    def for_scenario(cls, folder: Path, scenario: Scenario) -> "Recorder":
        return cls(
            folder,
            scenario.robots,
            scenario.dimension,
            left_out=scenario.disruptors,
            scenario=scenario,
            angles=scenario.angles,
            stages=scenario.stages,
            is_led=scenario.leaders is not None,
        )

    def append(self, block: Block) -> list[tuple[int, float, float]]:
        """Record the block, and return each round's number, TD and CM."""
        if not (self._scenario and self._scenario.options.stop_when_agreed):
            return self._write(block)
        rows = []
        for row in range(len(block.rounds)):
            if not self.stopped:
                rows += self._write(block.part(slice(row, row + 1)))
                self.stopped = self._judge.verdict().outcome == "agreed"
        return rows

    def locate(self, time: float, robot: int, pose: Pose) -> None:
        if self._paths is None:
            self._paths = Paths(self._robots, self.trace.marked, self.folder / POSES)
        self._paths.add(time, robot, pose)

    def flush(self) -> None:
        if self._paths:
            self._paths.flush()

    def finish(self, findings: Findings | None = None) -> Record:
        self._states.close()
        self._convergence.close()
        for log in (self._tracking, self._journey, self._links):
            if log:
                log.close()
        judge = staged.judge if (staged := self._tracking or self._journey) else self._judge
        findings, verdict = findings or Findings(), judge.verdict()
        arrival, cut = self._finish_paths(verdict), self._how_cut_short(verdict)
        departure = self._exactness and self._exactness.departure
        remarks = [self._how_stalled(verdict), *(self._links.sentences() if self._links else ())]
        flaws = [str(each) for each in (*remarks, cut, departure, *findings.caveats) if each]
        verdict = replace(verdict, sequel=(*(arrival.sentences() if arrival else ()), *flaws))
        summary = {
            "version": SUMMARY_VERSION,
            **verdict.as_data(),
            "verdict": str(verdict),
            "convergence_metric": self.latest[2] if self.latest else None,
            "cut_short": cut is not None,
            "inexact_from_round": departure.round if departure else None,
            **(arrival.as_data() if arrival else {}),
            **(self._links.as_data() if self._links else {}),
            **findings.as_data(),
        }
        text = json.dumps(summary, indent=2, allow_nan=False)
        files.write_text(self.folder / SUMMARY, text + "\n")
        return Record(
            self.folder,
            self._robots,
            verdict,
            self.trace,
            self._attendance,
            findings,
            self._scenario,
            self._paths,
            arrival,
            self._tracking,
            self._links,
            self._journey,
        )

    def _finish_paths(self, verdict: Verdict) -> Arrival | None:
        motion = self._scenario.motion if self._scenario else None
        if self._paths is None and motion is None:
            return None
        paths = self._paths or Paths(self._robots, self.trace.marked)
        paths.close()
        if self._journey:
            progress, posture = self._journey.shown(), self._journey.judge.posture
            paths.route = np.column_stack([progress.x, progress.y])[~np.isnan(progress.x)]
            if motion and posture and self._scenario and self._scenario.leaders:
                motion = replace(motion, offsets=self._scenario.leaders.offsets_in(motion, posture))
        return judge_arrival(paths, self.halts, motion, verdict.value)

    def _how_stalled(self, verdict: Verdict) -> str | None:
        scenario, is_absent = self._scenario, self._attendance.absence > RECENT_ROUNDS
        absent = [] if self._journey else list(compress(self._robots, is_absent))
        if verdict.outcome == "agreed" or not (absent and scenario) or scenario.timing.forget_after:
            return None
        return (
            f"Silent robots ({listing(absent)}) still count as possible liars, which can stall the "
            "rest; set forget_after to leave them out."
        )

    def _how_cut_short(self, verdict: Verdict) -> str | None:
        last, reached = self._scenario and self._scenario.timing.rounds, verdict.last_round or 0
        if last and reached < last and not self.stopped:
            return f"Cut short at round {reached} of {last}."
        return None

    def _write(self, block: Block) -> list[tuple[int, float, float]]:
        self._attendance.add(block)
        # A run in lock-step has no times, and is exact by construction.
        if self._scenario and block.times is not None and not self._scenario.changes:
            self._exactness = self._exactness or Exactness(self._scenario)
            self._exactness.observe(block)
        if self._links:
            self._links.add(block)
        if staged := self._tracking or self._journey:
            block = staged.add(block)
        self._states.write(block)
        self.trace.add_states(block.rounds, block.states)
        judged = block.part(slice(int(np.searchsorted(block.rounds, self.judge_from)), None))
        rounds, difference, metric = self._judge.observe(
            judged.rounds, judged.states[:, self._judged]
        )
        self.trace.add_metric(rounds, metric)
        rows = list(zip(rounds.tolist(), difference.tolist(), metric.tolist(), strict=True))
        self._convergence.write_lines(f"{number},{td!r},{cm!r}" for number, td, cm in rows)
        self.latest = rows[-1] if rows else self.latest
        return rows
