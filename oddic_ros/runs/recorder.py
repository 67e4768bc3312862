"""Turns blocks of states into a result and its folder, for live runs, simulations and bags."""

import json
from collections.abc import Collection
from dataclasses import replace
from itertools import compress
from pathlib import Path

from oddic_ros.motion.geometry import Pose
from oddic_ros.record.advice import advice_on_silence
from oddic_ros.record.checks.agreement import RECENT_ROUNDS
from oddic_ros.record.checks.arrival import Arrival, judge_arrival
from oddic_ros.record.checks.attendance import Attendance
from oddic_ros.record.checks.completion import attendance_check, completion_check
from oddic_ros.record.checks.contact import contact_check
from oddic_ros.record.checks.exactness import Exactness
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.link_log import LinkLog
from oddic_ros.record.files.names import POSES, SCENARIO, SUMMARY
from oddic_ros.record.halts import Halts
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Findings, Measures, Result
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Verdict
from oddic_ros.runs.agreeing import Convergence
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.simulation.block import Block

SUMMARY_VERSION = 1


class Recorder:
    def __init__(self, roster: Roster, folder: Path | None, *, is_shown: bool = False) -> None:
        """Without a folder it only judges, unless a result that `is_shown` needs its figures."""
        self.folder, self.kind = folder, kind_of(roster, folder)
        self.kind.is_shown |= is_shown
        self.stopped = False
        self.halts = Halts()
        # The robots whose poses are in frames of their own.
        self.unplaced: Collection[str] = ()
        self._has_true_poses = False
        self._roster, self._scenario = roster, roster.scenario
        self._attendance = Attendance(len(roster.robots))
        self._paths: Paths | None = None
        self._exactness: Exactness | None = None
        self._links: LinkLog | None = None
        if self.kind.is_shown and (scenario := roster.scenario):
            if scenario.can_regroup and not roster.original:
                self._links = LinkLog(folder, scenario)
            if folder:
                files.write_text(folder / SCENARIO, roster.original or expanded_text(scenario))

    def append(self, block: Block) -> list[Convergence]:
        rows = []
        if not (self._scenario and self._scenario.options.stop_when_agreed):
            rows = self._observe(block) if len(block.rounds) else []
        else:
            for row in range(len(block.rounds)):
                if not self.stopped:
                    rows += self._observe(block.part(slice(row, row + 1)))
                    self.stopped = self.kind.verdict().outcome == "agreed"
                    block = block.driven_to(row, self._scenario.timing) if self.stopped else block
        for time, poses, statuses in block.driving:
            self._has_true_poses = True
            for robot, pose in enumerate(poses):
                self.locate(time, robot, pose)
            for name, status in statuses.items():
                self.halts.note(name, status)
        return rows

    def locate(self, time: float, robot: int, pose: Pose) -> None:
        if self._paths is None:
            self._paths = Paths(self._roster, self.folder and self.folder / POSES)
            self._paths.unplaced = self.unplaced
        self._paths.add(time, robot, pose)

    def flush(self) -> None:
        if self._paths:
            self._paths.flush()

    def finish(self, findings: Findings | None = None) -> Result:
        self.kind.close()
        if self._links:
            self._links.close()
        findings = findings or Findings()
        verdict, arrival = self._judge_wheels(self.kind.verdict().doubting(findings.doubt))
        cut, departure = self._how_cut_short(verdict), self._exactness and self._exactness.departure
        checks = [
            attendance_check(self._scenario, verdict),
            completion_check(verdict, [*findings.endings, *cut], findings.caveats),
        ]
        remarks = [*self._how_stalled(verdict), *(self._links.sentences() if self._links else ())]
        verdict = verdict.adding(checks, [*remarks, *([str(departure)] if departure else [])])
        result = Result(
            self._roster.robots,
            self._scenario,
            verdict,
            self.kind.trace,
            self._attendance,
            findings,
            self._paths,
            arrival,
            self._links,
            self.kind.plots(),
            self._measures(verdict, arrival),
            self._roster.rule,
        )
        if self.kind.is_shown:
            summary = {
                "version": SUMMARY_VERSION,
                **verdict.as_data(),
                "verdict": str(verdict),
                "convergence_metric": self.kind.latest[2] if self.kind.latest else None,
                "cut_short": bool(cut),
                "inexact_from_round": departure.round if departure else None,
                **(arrival.as_data() if arrival else {}),
                **(self._links.as_data() if self._links else {}),
                **findings.as_data(),
            }
            text = json.dumps(summary, indent=2, allow_nan=False)
            result = replace(result, summary=json.loads(text))
        if self.folder:
            files.write_text(self.folder / SUMMARY, text + "\n")
            # Matplotlib is slow to load and large, and only the end of a run needs it.
            from oddic_ros.report.run_report import Report

            Report(**vars(result), folder=self.folder).write()
        return result

    def _observe(self, block: Block) -> list[Convergence]:
        self._attendance.add(block)
        # A run in lock-step has no times, and is exact by construction.
        if self.kind.is_shown and self._roster.rule and self._scenario and block.times is not None:
            self._exactness = self._exactness or Exactness(self._scenario)
            self._exactness.observe(block)
        if self._links:
            self._links.add(block)
        return self.kind.observe(block)

    def _judge_wheels(self, verdict: Verdict) -> tuple[Verdict, Arrival | None]:
        motion = self._scenario.motion if self._scenario else None
        if self._paths is None and motion is None:
            return verdict, None
        paths = self._paths or Paths(self._roster)
        paths.close()
        formation = self.kind.final_formation(motion, paths)
        arrival, arrived = judge_arrival(paths, self.halts, formation, verdict)
        lost = () if self._has_true_poses else self.halts.lost
        contact = contact_check(paths, motion.driving if motion else None, lost)
        # A scenario without wheels asks nothing of the poses that a bag happens to hold.
        checks = [arrived, contact] if motion or not self._scenario else []
        return verdict.adding(checks, arrival.remarks()), arrival

    def _measures(self, verdict: Verdict, arrival: Arrival | None) -> Measures | None:
        if not self._scenario:
            return None
        measures = self.kind.measures(self._scenario, verdict)._replace(passed=verdict.passed)
        if not (arrival and self._paths):
            return measures
        return measures._replace(
            arrived=arrival.arrived,
            formation_error=arrival.formation_error,
            closest_approach=arrival.closest_approach,
        )

    def _how_stalled(self, verdict: Verdict) -> list[str]:
        is_absent = (self._attendance.absence > RECENT_ROUNDS) & self.kind.can_stall
        if verdict.outcome == "agreed" or not (
            is_absent.any() and self._scenario and self._roster.rule
        ):
            return []
        return advice_on_silence(self._scenario, list(compress(self._roster.robots, is_absent)))

    def _how_cut_short(self, verdict: Verdict) -> list[str]:
        last, reached = self._scenario and self._scenario.timing.rounds, verdict.last_round or 0
        is_cut = last and reached < last and not self.stopped
        return [f"Cut short at round {reached} of {last}."] if is_cut else []
