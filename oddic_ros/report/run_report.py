"""The report and its figures, the same for live runs, simulations and bags."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from oddic_ros.errors import listing
from oddic_ros.record.files import names
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Result
from oddic_ros.report import figures
from oddic_ros.report.animation import animate
from oddic_ros.report.page import Page
from oddic_ros.report.run_figures import figures_of

_MOST_ROWS = 1000
_MOST_REASONS = 12


@dataclass(frozen=True)
class Report(Result):
    folder: Path

    @cached_property
    def _figures(self) -> dict[str, Callable[[], Figure]]:
        return figures_of(self)

    def write(self) -> None:
        verdict = self.verdict
        page = Page(f"oddic_ros: {'passed' if verdict.passed else 'not passed'}")
        page.add("h1", str(verdict), verdict.result)
        page.add("p", self._about(), "about")
        page.add_terms((c.result, f"{c.name}: {c.result}", c.sentence) for c in verdict.worst_first)
        files = self.scenario.lines_on_files() if self.scenario else []
        page.add_list([*self._suspicions(), *self.findings.notes, *files])
        if self.attendance.rounds:
            for plot in self.plots:
                page.add("h2", plot.heading)
                self._show(page, plot.file, plot.caption)
            self._add_convergence(page)
            self._add_what_ifs(page)
            self._add_graph(page)
            self._add_links(page)
            self._add_attendance(page)
        if self.paths:
            self._add_paths(page, self.paths)
        page.save(self.folder / names.REPORT)

    def _about(self) -> str:
        rule = f", under {self.rule.title}" if self.rule else ""
        left_out = [name for name in self.robots if name in self.trace.marked]
        ignored = f" Left out of the metric as {self.trace.marked_as}s: {listing(left_out)}."
        extent = f"{len(self.robots):,} robots and {self.attendance.rounds:,} rounds{rule}."
        return extent + (ignored if left_out else "")

    def _suspicions(self) -> list[str]:
        if (suspects := self.findings.suspects) is None:
            return []
        lines = [f"Suspect {name}: {why}." for name, why in suspects.items()]
        if len(lines) > _MOST_REASONS:
            lines[_MOST_REASONS:] = [
                f"{len(lines) - _MOST_REASONS} more suspects are in the table."
            ]
        return lines or ["No robot is a suspect."]

    def _show(self, page: Page, name: str, caption: str) -> None:
        figures.save(self._figures[name](), self.folder / name)
        page.add_picture(self.folder / name, caption)

    def _add_convergence(self, page: Page) -> None:
        trace = self.trace
        some = f" of {len(trace.robots)} robots" if len(trace.robots) < len(self.robots) else ""
        page.add("h2", "Trajectories")
        self._show(page, names.TRAJECTORIES, f"The published values{some}.")
        page.add("h2", "Convergence")
        caption = "The summed differences between honest robots, as a share of the first round's."
        self._show(page, names.METRIC, caption)

    def _add_what_ifs(self, page: Page) -> None:
        if names.WHAT_IF in self._figures:
            runs = self.beside_its_what_ifs
            page.add("h2", "What if")
            page.add_list(f"{title}: {run.verdict.in_brief()}" for title, run in runs.items())
            caption = "The recorded inputs and liars, replayed on a perfect network."
            self._show(page, names.WHAT_IF, caption)

    def _add_graph(self, page: Page) -> None:
        page.add("h2", "Who hears whom")
        if names.GRAPH not in self._figures:
            page.add("p", "This fleet is too large to draw.")
            return
        links = "A bag does not hold the links."
        if scenario := self.scenario:
            links = "Links lead to the listener."
            links += " These are all that can ever be up." if scenario.changes else ""
        self._show(page, names.GRAPH, f"{links} A red cross marks a liar or suspect.")

    def _add_links(self, page: Page) -> None:
        if not (self.links and names.LINKS_OVER_TIME in self._figures):
            return
        page.add("h2", "Links over time")
        caption = "A row for each link. In a lying majority, half or more of those that count lie."
        self._show(page, names.LINKS_OVER_TIME, caption)
        lines = [
            f"{name} heard a lying majority in rounds "
            + listing(f"{first} to {last}" if last > first else str(first) for first, last in spans)
            + "."
            for name, spans in self.links.spans.items()
        ]
        page.add_list(lines[:_MOST_ROWS] or ["No honest robot ever heard a lying majority."])

    def _add_attendance(self, page: Page) -> None:
        attendance, findings, marked = self.attendance, self.findings, self.marked
        page.add("h2", "Missed rounds and timing")
        missed, lags = attendance.rounds - attendance.seen, attendance.mean_lag
        if names.TIMING in self._figures:
            caption = "Red: rounds in which a robot's state was not seen, or it had none."
            is_red = missed.any() or np.isnan(self.trace.states()[1]).any()
            self._show(page, names.TIMING, caption if is_red else "No round was missed.")
        else:
            page.add("p", "No round was missed. A run in lock-step has no timing.")
        order = np.lexsort((-missed, ~np.isin(self.robots, list(marked)))).tolist()
        remarks = {**(findings.suspects or {}), **findings.remarks}
        rows = []
        for index in order[:_MOST_ROWS]:
            name = self.robots[index]
            cells = [
                name,
                self.role_of(name),
                str(missed[index]),
                str(findings.malformed.get(name, 0)),
            ]
            for seconds in (lags[index], attendance.longest_gap[index]):
                is_known = attendance.has_times and not math.isnan(seconds)
                cells.append(f"{1000 * seconds:,.0f}" if is_known else "")
            rows.append(("marked" if name in marked else "", [*cells, remarks.get(name, "")]))
        headings = ["Robot", "Role", "Missed rounds", "Malformed", "Mean lag (ms)"]
        page.add_table([*headings, "Longest silence (ms)", "Finding"], rows)

    def _add_paths(self, page: Page, paths: Paths) -> None:
        page.add("h2", "Paths")
        obstacles = " The robots were told of the dark obstacles, and not of any pale ones."
        caption = "From each cross to where it ended." + obstacles * bool(paths.obstacles)
        self._show(page, names.PATHS, caption)
        if self.arrival:
            halts = {"at the end": self.arrival.halted, "for a time": self.arrival.halted_earlier}
            page.add_list(
                f"{name} was halted {when}: {reason}."
                for when, reasons in halts.items()
                for name, reason in reasons.items()
            )
            page.add_list(
                f"{name} was not where it claimed to be, by the scan of {listing(others)}."
                for name, others in self.arrival.disbelieved.items()
            )
        animate({"": paths}, self.folder / names.ANIMATION)
