"""From the samples in a log or a bag to what each round takes of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.errors import BadInputError, counted
from oddic_ros.scenario.signals import Table
from oddic_ros.settings import LAST_ROUND, MAX_MAGNITUDE

# In place of a robot's name: one signal for all to measure.
EVERYONE = ""
MOST_VALUES = 500_000
# In rounds. A time in seconds since 1970 is only exact to a fraction of a microsecond.
_ROUNDING = 1e-3


class Fleet(NamedTuple):
    """What the rest of the scenario says."""

    robots: tuple[str, ...]
    # That of `initial`, if it is written.
    dimension: int | None
    period: float
    timeout: float
    last_round: int | None


def round_of(seconds: Floats, period: float) -> Floats:
    """The first to begin at or after that time."""
    return np.asarray(np.ceil(seconds / period - _ROUNDING))


class Samples(NamedTuple):
    times: Floats
    # A row for each time.
    values: Floats

    def are_sound(self) -> Mask:
        return np.asarray((np.abs(self.values) <= MAX_MAGNITUDE).all(axis=1))

    def sound(self) -> "Samples":
        is_sound = self.are_sound()
        return Samples(self.times[is_sound], self.values[is_sound])

    def last_at_each_time(self) -> "Samples":
        """In order of time."""
        times, places = np.unique(self.times[::-1], return_index=True)
        return Samples(times, self.values[::-1][places])


@dataclass(frozen=True)
class Recording:
    """A robot has several `Samples` if its coordinates were recorded apart."""

    samples: Mapping[str, Sequence[Samples]]
    # Whether the times are numbers of rounds, rather than seconds.
    is_by_round: bool
    # For the account: what was read, what was not, and what was doubtful.
    about: str
    unused: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def dimension(self) -> int:
        return sum(each.values.shape[1] for each in next(iter(self.samples.values())))

    @cached_property
    def times(self) -> dict[str, Floats]:
        """Those of the sound samples, in order, for each robot that has any."""
        found = {name: np.unique(some[0].sound().times) for name, some in self.samples.items()}
        return {name: times for name, times in found.items() if len(times)}

    def beginning(self, fleet: Fleet) -> float:
        """The time of round 0: of the first reading, or of the first row if `initial` stands in."""
        if self.is_by_round:
            return 0.0
        rows = (each.times for some in self.samples.values() for each in some)
        return float(np.concatenate([*(rows if fleet.dimension else self.times.values())]).min())


def tables_of(recording: Recording, fleet: Fleet) -> dict[str, Table]:
    """One for EVERYONE, or else one for each robot."""
    _check(recording, fleet)
    began, changes = recording.beginning(fleet), {}
    for name, parts in recording.samples.items():
        # By round, a row holds until the next, and one that is not sound means no reading.
        taken = [
            each.last_at_each_time() if recording.is_by_round else _as_live(each, began, fleet)
            for each in parts
        ]
        changes[name] = _until(_side_by_side(taken), fleet.last_round)
    if (count := sum(each.values.size for each in changes.values())) > MOST_VALUES:
        raise BadInputError(
            f"the run would take {count:,} values from it, more than the limit of "
            f"{MOST_VALUES:,}; set fewer `rounds`, or a longer `period`"
        )
    if max(each.times.max(initial=0) for each in changes.values()) > LAST_ROUND:
        raise BadInputError(f"it goes on beyond the limit of {LAST_ROUND:,} rounds")
    nothing = Samples(np.zeros(0), np.zeros((0, recording.dimension)))
    names = [EVERYONE] if EVERYONE in changes else fleet.robots
    return {name: _table(changes.get(name, nothing)) for name in names}


def _check(recording: Recording, fleet: Fleet) -> None:
    if not recording.times:
        raise BadInputError("holds no reading but blank, NaN or infinite ones")
    if fleet.dimension not in (None, recording.dimension):
        raise BadInputError(
            f"a reading has {counted(recording.dimension, 'number')}, but initial has "
            f"{counted(fleet.dimension or 0, 'coordinate')}; make them agree, or remove initial"
        )
    if not (recording.is_by_round or fleet.period):
        raise BadInputError("times need timed rounds; set a period above 0")


def _as_live(samples: Samples, began: float, fleet: Fleet) -> Samples:
    """What a robot's rounds would take of these messages: the latest, until it is stale."""
    times, values = samples.sound().last_at_each_time()
    taken = round_of(times - began, fleet.period)
    # However long a round is, a reading that comes as it begins is fresh.
    stale = round_of(times - began + max(fleet.timeout, 2 * _ROUNDING * fleet.period), fleet.period)
    gaps = stale[stale < np.append(taken[1:], np.inf)]
    nothing = np.full((len(gaps), values.shape[1]), np.nan)
    return Samples(np.append(taken, gaps), np.vstack([values, nothing])).last_at_each_time()


def _side_by_side(parts: Sequence[Samples]) -> Samples:
    rounds = np.unique(np.concatenate([each.times for each in parts]))
    columns = [
        np.insert(values, 0, np.nan, axis=0)[np.searchsorted(times, rounds, side="right")]
        for times, values in parts
    ]
    return Samples(rounds, np.hstack(columns))


def _until(changes: Samples, last_round: int | None) -> Samples:
    """A robot's first reading is kept however late, as it gives the robot its initial value."""
    if last_round is None:
        return changes
    end = max([last_round, *changes.sound().times[:1]])
    if (is_kept := changes.times <= end).all():
        return changes
    # A longer run of the expanded scenario then goes stale, and does not seem to read on.
    nothing = np.full(changes.values[:1].shape, np.nan)
    return Samples(
        np.append(changes.times[is_kept], end + 1), np.vstack([changes.values[is_kept], nothing])
    )


def _table(changes: Samples) -> Table:
    rows = zip(changes.values.tolist(), changes.are_sound().tolist(), strict=True)
    return Table(
        dimension=changes.values.shape[1],
        rounds=tuple(map(int, changes.times.tolist())),
        values=tuple(tuple(value) if is_sound else () for value, is_sound in rows),
    )
