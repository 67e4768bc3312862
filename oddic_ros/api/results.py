"""What the Python interface gives back. Only the members without an underscore are public."""

from dataclasses import replace
from functools import cached_property
from importlib.util import find_spec
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from oddic_ros.api.arguments import public
from oddic_ros.arrays import Floats, Integers
from oddic_ros.columns import as_cell, in_columns
from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.installing import how_to_install
from oddic_ros.record.result import Result
from oddic_ros.scenario.model import Scenario
from oddic_ros.studies import attack
from oddic_ros.studies.contest import Contest
from oddic_ros.studies.sweep_tables import SweepTables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RunResult:
    """A run and its verdict. The arrays have a row for each of `rounds`."""

    def __init__(
        self, result: Result, rounds: Integers, states: Floats, poses: Floats | None
    ) -> None:
        self._result = result
        self.summary = dict(result.summary)
        self.passed = result.verdict.passed
        self.verdict = str(result.verdict)
        self.scenario = result.scenario
        self.robots = tuple(result.robots)
        self.rounds, self.states, self.poses = rounds, states, poses

    @property
    def graph(self) -> Any:
        """A NetworkX DiGraph, in which u -> v means that v hears u. None for a bare bag."""
        return self.scenario and self.scenario.graph

    @public
    def plot(self, name: str | None = None) -> "Figure":
        """A new Matplotlib figure: one of the report's, or by default the most telling."""
        from oddic_ros.report.run_figures import figures_of

        found = {PurePath(file).stem: draw for file, draw in figures_of(self._result).items()}
        if not isinstance(name := next(iter(found), "") if name is None else name, str):
            name = type(name).__name__
        if name not in found:
            raise BadInputError(f"this run has no figure {name!r}; {suggestion(name, found)}")
        return found[name]()

    def to_dataframe(self) -> Any:
        """A row for each state that was published."""
        rows, robots = np.nonzero(~np.isnan(self.states[:, :, 0]))
        roles = np.array([self._result.role_of(name) for name in self.robots], dtype=object)
        columns = {
            "round": self.rounds[rows],
            "robot": np.array(self.robots, dtype=object)[robots],
            **{f"x{i}": each for i, each in enumerate(self.states[rows, robots].T)},
            "role": roles[robots],
        }
        if self.poses is not None:
            columns |= dict(zip(("x", "y", "yaw"), self.poses[rows, robots].T, strict=True))
        return _pandas().DataFrame(columns)

    def __repr__(self) -> str:
        return "\n".join([self.verdict, *self._result.findings.lines()])

    def _repr_html_(self) -> str:
        from oddic_ros.report import notebook

        verdict = self._result.verdict
        checks = [check[:3] for check in verdict.worst_first]
        return (
            notebook.headline(self.verdict, verdict.result)
            + notebook.paragraphs(self._result.findings.lines())
            + (
                notebook.picture(self.plot(), self.verdict)
                if self._result.attendance.rounds
                else ""
            )
            + notebook.table(["check", "result", ""], checks)
        )


class SweepResult:
    """`runs` has a dict for each run, and `summary` one for each combination."""

    def __init__(self, tables: SweepTables) -> None:
        self._tables = tables
        self.summary = [
            dict(zip(tables.summary_columns, row, strict=True)) for row in tables.summary()
        ]

    @cached_property
    def runs(self) -> list[dict[str, Any]]:
        return [
            dict(zip(self._tables.run_columns, row, strict=True)) for row in self._tables.runs()
        ]

    @public
    def plot(self, *measures: str) -> "Figure":
        """A new Matplotlib figure, with a panel for each of these columns of the summary."""
        for name in measures:
            if name not in (known := self._tables.measures):
                raise BadInputError(f"there is no measure {name!r}; {suggestion(str(name), known)}")
        return self._tables.plot(measures)

    def to_dataframe(self) -> Any:
        """A row for each run."""
        return _pandas().DataFrame(self._tables.runs(), columns=self._tables.run_columns)

    def __repr__(self) -> str:
        return in_columns(self._tables.summary_columns, self._tables.summary())

    def _repr_html_(self) -> str:
        from oddic_ros.report import notebook

        rows = [list(map(as_cell, row)) for row in self._tables.summary()]
        figure = notebook.picture(self.plot(), "The sweep's summary")
        return figure + notebook.table(self._tables.summary_columns, rows)


class AttackResult:
    """The worst `harm` found, the `harms` of each kind of lie, and a `scenario` of the worst."""

    def __init__(self, contest: Contest, goal: str) -> None:
        self._contest, self._goal = contest, goal
        self.harm, self.harms = contest.worst.trial.harm, contest.harms
        # It is no longer what its source says.
        self.scenario: Scenario = replace(contest.worst.trial.scenario, source=None)

    def plot(self) -> "Figure":
        """A new Matplotlib figure of the worst run, and of the harms."""
        return attack.plot(self._contest, self._goal)

    def to_dataframe(self) -> Any:
        """A row for each kind of lie."""
        rows = [[name, self._goal, harm] for name, harm in self.harms.items()]
        return _pandas().DataFrame(rows, columns=["lies", "goal", "harm"])

    def __repr__(self) -> str:
        return "\n".join(attack.findings(self._goal, self._contest.worst))

    def _repr_html_(self) -> str:
        from oddic_ros.report import notebook

        first, *rest = attack.findings(self._goal, self._contest.worst)
        figure = notebook.picture(self.plot(), first)
        return notebook.headline(first) + notebook.paragraphs(rest) + figure


def _pandas() -> Any:
    if find_spec("pandas") is None:
        raise ImportError(f"to_dataframe needs pandas; {how_to_install('pandas')}", name="pandas")
    import pandas

    return pandas
