"""A finished run, and what is known of it besides its states."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from oddic_ros.consensus.rule import Rule
from oddic_ros.record.checks.arrival import Arrival
from oddic_ros.record.checks.attendance import Attendance
from oddic_ros.record.files.link_log import LinkLog
from oddic_ros.record.paths import Paths
from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import Verdict
from oddic_ros.scenario.model import Scenario


@dataclass(frozen=True, kw_only=True)
class Findings:
    malformed: Mapping[str, int] = field(default_factory=dict)
    # The reason for each suspect. Only the analysis of a bag looks for them.
    suspects: Mapping[str, str] | None = None
    remarks: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    # Sentences on why the run ended early, and on what the record lacks. Either bars a pass.
    endings: Sequence[str] = ()
    caveats: Sequence[str] = ()
    what_ifs: Mapping[str, "Result"] = field(default_factory=dict)
    # Why the values may not mean what they seem to.
    doubt: str | None = None
    # More keys for summary.json.
    facts: Mapping[str, Any] = field(default_factory=dict)

    def lines(self) -> list[str]:
        return [
            *(f"Suspect {name}: {why}." for name, why in (self.suspects or {}).items()),
            *self.notes,
            *(f"Under {title}: {other.verdict}" for title, other in self.what_ifs.items()),
        ]

    def as_data(self) -> dict[str, Any]:
        malformed = {name: count for name, count in self.malformed.items() if count}
        for_a_bag = {"suspects": list(self.suspects or ()), "notes": self.notes}
        return {
            "malformed": malformed,
            **({} if self.suspects is None else for_a_bag),
            **self.facts,
        }


class Measures(NamedTuple):
    """A run, boiled down to a row of a study."""

    outcome: str
    agreed_round: int | None
    convergence_metric: float
    # TD at the end over TD at the start, with no floor.
    disagreement: float
    stayed_in_range: bool
    # From the compliant robots' initial median to their final one, in initial ranges.
    drag: float
    # Only if the fleet tracks, or has leaders.
    error: float | None = None
    stale_share: float | None = None
    # Only if its robots were driven.
    arrived: bool | None = None
    formation_error: float | None = None
    closest_approach: float | None = None
    passed: bool | None = None


class Plot(NamedTuple):
    """One that a kind of run adds to the report. `draw` gives a Matplotlib figure."""

    heading: str
    file: str
    caption: str
    draw: Callable[[], Any]


@dataclass(frozen=True)
class Result:
    robots: Sequence[str]
    scenario: Scenario | None
    verdict: Verdict
    trace: Trace
    attendance: Attendance
    findings: Findings
    paths: Paths | None
    arrival: Arrival | None
    links: LinkLog | None
    plots: Sequence[Plot]
    # Only a run with a scenario has them.
    measures: Measures | None
    rule: Rule | None
    # As in summary.json. A run that is only measured has none.
    summary: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    @cached_property
    def marked(self) -> set[str]:
        return {*self.trace.marked, *(self.findings.suspects or ())}

    @property
    def beside_its_what_ifs(self) -> dict[str, "Result"]:
        return {"As recorded": self, **self.findings.what_ifs}

    def role_of(self, name: str) -> str:
        if self.scenario and name in self.scenario.disruptors:
            return "liar"
        return "suspect" if name in self.marked else "honest"
