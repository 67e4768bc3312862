"""The figures of a run that tracks: round by round, and summed up."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from oddic_ros.arrays import Floats
from oddic_ros.errors import counted, listing
from oddic_ros.record.checks.availability import stale_sentences
from oddic_ros.record.verdict import Verdict
from oddic_ros.settings import Vector, show


class Series(NamedTuple):
    """The columns of `tracking.csv`. NaN is what cannot be known."""

    round: Floats
    # The range of the outputs, and that of the readings which they come from.
    disagreement: Floats
    sensor_spread: Floats
    # From the furthest output to the truth now, and to the truth when those readings were taken.
    error: Floats
    error_less_lag: Floats
    lag_rounds: Floats
    lag_seconds: Floats
    # The robots that were heard, but had no output.
    stale: Floats


@dataclass(frozen=True)
class Following:
    """The figures are medians over the rounds from `lag` on."""

    key: ClassVar[str] = "tracking"
    lag: int
    lag_seconds: float | None
    disagreement: float | None
    sensor_spread: float | None
    error: float | None
    error_less_lag: float | None
    error_against: str
    stale_share: float
    stale_at_the_end: tuple[str, ...]
    without_readings: tuple[str, ...]
    outlying_sensors: tuple[str, ...]

    def sentences(self, verdict: Verdict, /) -> list[str]:
        found = [self._headline(verdict.last_round, verdict.spread, verdict.value)]
        if self.error is not None:
            truth = "the signal" if self.error_against == "signal" else "the readings' median"
            found.append(
                f"The error against {truth} was {self.error:.3g}, or {self.error_less_lag:.3g} "
                "without the lag."
            )
        found += stale_sentences(self.stale_share, self.stale_at_the_end)
        lists = {
            "Read far from the rest": self.outlying_sensors,
            "No reading at the end": self.without_readings,
        }
        found += [f"{title}: {listing(names)}." for title, names in lists.items() if names]
        if not verdict.stayed_in_range:
            found.append("A compliant robot left the range of the compliant readings.")
        return found

    def _headline(self, last_round: int | None, spread: float | None, value: Vector | None) -> str:
        if spread is None:
            return f"Stale in round {last_round}: too few robots had readings or were heard."
        sensors = (
            f", where their sensors were {self.sensor_spread:.3g}" if self.sensor_spread else ""
        )
        if value is None:
            return (
                f"Unsettled after round {last_round}: the compliant robots track "
                f"{spread:.3g} apart{sensors}; a longer lag may close that."
            )
        seconds = f" ({self.lag_seconds:.3g} s)" if self.lag_seconds else ""
        return (
            f"Tracked {counted(self.lag, 'round')}{seconds} behind, to {show(value)} in round "
            f"{last_round}. The compliant robots were {self.disagreement:.3g} apart{sensors}."
        )
