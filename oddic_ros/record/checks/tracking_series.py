"""The figures of a run that tracks: round by round, and summed up."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from oddic_ros.arrays import Floats
from oddic_ros.errors import listing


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
class TrackingFigures:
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
    sound_spread: float | None

    def remarks(self) -> list[str]:
        lists = {
            "Read far from the rest": self.outlying_sensors,
            "No reading at the end": self.without_readings,
        }
        return [f"{title}: {listing(names)}." for title, names in lists.items() if names]
