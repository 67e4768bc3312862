"""The settings that pace a robot's rounds."""

import math
from functools import cached_property

from oddic_ros.errors import BadInputError, SettingError, suggestion
from oddic_ros.settings import LAST_ROUND, Settings, describe, setting

# How many rounds ahead of its own a robot keeps its neighbours' values.
WINDOW = 1024
# Robots no more than this many rounds apart count as in step.
ROUNDS_IN_STEP = 3
_DAY = 86400
_USUAL_PERIOD = 0.1


class Timing(Settings):
    rounds: int | None = setting(
        "The last round. Unset runs until stopped.", None, at_least=0, at_most=LAST_ROUND
    )
    period: float = setting(
        "Seconds a round; 0 runs as fast as messages arrive.",
        _USUAL_PERIOD,
        at_least=0,
        at_most=_DAY,
    )
    deadline: float = setting(
        "Seconds to wait for a late neighbour before going on without it.",
        1.0,
        above=0,
        at_most=_DAY,
    )
    startup_timeout: float = setting(
        "Seconds to wait at start-up for robots that have not appeared.",
        18.0,
        at_least=0,
        at_most=_DAY,
    )
    reliability: str = setting(
        "How to subscribe to neighbours: reliable, or best_effort for lossy links.",
        "reliable",
        choices=("reliable", "best_effort"),
    )
    forget_after: float | None = setting(
        "Seconds of silence after which a neighbour no longer counts. Unset, it always does.",
        None,
        above=0,
        at_most=_DAY,
    )

    def __new__(cls, *unnamed: object, **given: object) -> "Timing":
        """It is public, so a wrong argument must be bad input and not a TypeError."""
        if unnamed:
            raise BadInputError("Timing takes its settings by name, as in Timing(rounds=30)")
        for key, value in given.items():
            if key not in (known := describe(cls)):
                raise SettingError(key, f"Timing has no such setting; {suggestion(key, known)}")
            if value is None and known[key].default is not None:
                raise SettingError(key, "cannot be None; leave it out")
        return super().__new__(cls)

    @cached_property
    def lossy(self) -> bool:
        return self.reliability == "best_effort"

    @cached_property
    def grace(self) -> float:
        """How long into a round a value may arrive and still count as on time."""
        return max(self.period, self.deadline / 20) if self.period else self.deadline / 4

    @cached_property
    def silence(self) -> float:
        """How long a neighbour may go unheard before it counts as absent."""
        return self.grace + self.deadline

    @cached_property
    def memory(self) -> float:
        """How long a neighbour may go unheard and still count."""
        return max(self.forget_after or math.inf, self.silence)

    @cached_property
    def memory_in_rounds(self) -> float:
        """The same where there are only rounds: in lock-step, and in a record."""
        if self.forget_after is None:
            return math.inf
        return max(math.ceil(self.forget_after / self.seconds_a_round - 1e-9), 1)

    @cached_property
    def seconds_a_round(self) -> float:
        """What a round stands for, even if rounds run as fast as they can."""
        return self.period or _USUAL_PERIOD

    @cached_property
    def repeat_interval(self) -> float:
        """A robot that waits says its state again, lest that be lost or the robot forgotten."""
        shortest = 1.5 * self.grace
        return shortest if self.lossy else max(shortest, self.memory / 3)

    @cached_property
    def history(self) -> int:
        """How many past states a robot keeps on offer: enough for one that starts late."""
        if not self.period:
            return WINDOW
        return math.ceil(min(self.startup_timeout / self.period + 32, WINDOW))
