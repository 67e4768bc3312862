"""The settings of a robot that tracks, and how it lays out its values.

The fleet runs one consensus for each round's readings. In round `r`, stage `k` is the robot's value
in the consensus on the readings of round `r - k`, after `k` steps. So stage 0 is its reading, and
stage `lag` is its output. A stage for which it has no value is NaN.
"""

from typing import ClassVar, NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.errors import SettingError
from oddic_ros.settings import Settings, require_topic_name, setting

LAG = "The rounds by which the agreed value trails the readings."
MOST_LAG = 1000
# They then fit in one UDP datagram.
_MOST_VALUES_A_MESSAGE = 8000


class Tracking(Settings):
    is_unanimous: ClassVar[bool] = False
    lag: int = setting(LAG, 12, at_least=1, at_most=MOST_LAG)
    timeout: float = setting("Seconds after which a reading is stale.", 3.0, above=0, at_most=1e9)
    max_faults: int | None = setting(
        "The most liars that a robot with no reading allows for. Default: as its rule.",
        None,
        at_least=0,
    )
    topic: str | None = setting(
        "The sensor's topic, in the robot's namespace unless absolute. Default: reading.", None
    )
    field: tuple[str, ...] | None = setting(
        "The field of its messages to read, such as magnetic_field.x, or a list for a vector.",
        None,
        broadcast=True,
    )

    def _check(self) -> None:
        require_topic_name("topic", self.topic)
        if self.field is not None and not (self.field and all(self.field)):
            raise SettingError("field", "is empty; name a field, such as temperature")

    def require_dimension(self, dimension: int) -> None:
        if (values := (self.lag + 1) * dimension) > _MOST_VALUES_A_MESSAGE:
            raise SettingError(
                "lag",
                f"a message would hold {values:,} values, more than the limit of "
                f"{_MOST_VALUES_A_MESSAGE:,}; use a shorter lag or fewer coordinates",
            )


class Relaying(Tracking):
    """All compliant readings are the same, so a value that is vouched for needs no steps."""

    is_unanimous: ClassVar[bool] = True


class Stages(NamedTuple):
    """Packed in one row, they are `[lag, stage 0, ..., stage lag]`."""

    lag: int
    dimension: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.lag + 1, self.dimension

    @property
    def width(self) -> int:
        return 1 + (self.lag + 1) * self.dimension

    def pack(self, stages: Floats) -> Floats:
        rows = np.full((*stages.shape[:-2], self.width), float(self.lag))
        rows[..., 1:] = stages.reshape(*stages.shape[:-2], self.width - 1)
        return rows

    def unpack(self, rows: Floats) -> Floats:
        return rows[..., 1:].reshape(*rows.shape[:-1], *self.shape)

    def readings(self, rows: Floats) -> Floats:
        return rows[..., 1 : 1 + self.dimension]

    def outputs(self, rows: Floats) -> Floats:
        return rows[..., -self.dimension :]


def aged(stages: Floats, rounds: int) -> Floats:
    """Stages from that many rounds ago, each moved to where its consensus now is."""
    moved = np.full(stages.shape, np.nan)
    if (kept := stages.shape[-2] - abs(rounds)) > 0:
        to, source = max(rounds, 0), max(-rounds, 0)
        moved[..., to : to + kept, :] = stages[..., source : source + kept, :]
    return moved
