"""Tries one kind of lie after another within a time limit, and keeps the worst run so far."""

from collections.abc import Callable
from typing import NamedTuple

from oddic_ros.record.result import Measures
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.studies.measures import measure
from oddic_ros.studies.time_limit import TimeLimit
from oddic_ros.studies.worst_liar import Trial


class Worst(NamedTuple):
    """All that is slow to work out is done at once, so the time may end at any moment after."""

    trial: Trial
    measures: Measures
    text: str

    @classmethod
    def of(cls, trial: Trial) -> "Worst":
        return cls(trial, measure([trial.scenario])[0], expanded_text(trial.scenario))


class Contest:
    def __init__(self, limit: TimeLimit, name: str, first: Worst, seconds: float) -> None:
        """It begins with one trial, which has this name and took so many seconds."""
        self.worst = first
        self.untried: list[str] = []
        # The seconds that the slowest trial took.
        self.longest = seconds
        self.limit = limit
        self._harms = {name: first.trial.harm}

    @property
    def harms(self) -> dict[str, float]:
        """The worst first."""
        return dict(sorted(self._harms.items(), key=lambda each: -each[1]))

    def enter(
        self, name: str, make: Callable[[], Trial], reserve: float = 0.0, *, wins_ties: bool = False
    ) -> None:
        """It counts only if it ends with `reserve` seconds left."""

        def judge() -> tuple[float, Worst]:
            trial, most = make(), self.worst.trial.harm
            wins = trial.harm >= most if wins_ties else trial.harm > most
            return trial.harm, Worst.of(trial) if wins else self.worst

        before = self.limit.spent
        if judged := self.limit.run(judge, reserve):
            harm, self.worst = judged
            self._harms = {name: harm, **self._harms} if wins_ties else {**self._harms, name: harm}
            self.longest = max(self.longest, self.limit.spent - before)
        else:
            self.untried.append(name)
