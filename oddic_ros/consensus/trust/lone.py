"""`oddic_trust` for one coordinate of one robot. It gives the same bits as `batch.py`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from oddic_ros.consensus.rules.oddic import near_median
from oddic_ros.consensus.trust import tuning


@dataclass(slots=True)
class _Record:
    """Of one neighbour."""

    value: float
    move: float = 0.0
    earlier_move: float = 0.0
    pace: float = 0.0
    is_present: bool = True
    is_aloof: bool = False
    is_calm: bool = True
    distrusted_for: int = 0
    ignored_for: int = 0


class LoneMemory:
    def __init__(self, learning_rate: float) -> None:
        self._learning_rate = learning_rate
        self._rounds = 0
        self._low, self._high = math.inf, -math.inf
        self._records: list[_Record] = []

    @property
    def trust(self) -> list[float]:
        return [1 - each.distrusted_for / tuning.ROUNDS_DISTRUSTED for each in self._records]

    def step_one(
        self, own: float, heard: list[float], missing: Sequence[bool], /
    ) -> tuple[float, list[float]]:
        self._records = records = self._records or [_Record(value) for value in heard]
        ordered, count = sorted(heard), len(heard)
        self._low = min(self._low, own, ordered[(count - 1) // 2])
        self._high = max(self._high, own, ordered[count // 2])
        largest_calm_step = self._observe(own, heard, missing)
        for record in records:
            self._judge(record, own, largest_calm_step)
        trusted = [each for each in records if each.is_present and not each.distrusted_for]
        near = near_median(own, sorted([each.value for each in trusted or records]))

        pull, total, kept = 0.0, 0.0, []
        for record in trusted or records:
            weight = 1.0 if record.value in near else self._earned(record, own) if trusted else 0.0
            if weight:
                pull += weight * (record.value - own)
                total += weight
                kept.append(record.value)
        self._rounds += 1
        value = own + self._learning_rate * (pull / max(total, 1.0))
        return min(max(value, self._low), self._high), kept

    def _observe(self, own: float, heard: list[float], missing: Sequence[bool]) -> float:
        """Note how each has moved, and give the largest step of an ordinary size."""
        records, aloof = self._records, 0
        tiny = tuning.RESOLUTION * (self._high - self._low) + tuning.ROUNDING * abs(own)
        for record, value, is_missing in zip(records, heard, missing, strict=True):
            record.earlier_move, record.move = record.move, value - record.value
            record.value, record.is_present = value, not is_missing
            record.pace = (record.pace + abs(record.move)) / 2
            is_still = not is_missing and not record.move
            record.is_aloof = is_still and abs(value - own) > tuning.APART * tiny
            aloof += record.is_aloof
        if 2 * aloof > len(records) or not self._rounds:
            for record in records:
                record.is_aloof = False
        paces = sorted([each.pace for each in records if each.is_present and not each.is_aloof])
        return tuning.RESTLESS * max(paces[(len(paces) - 1) // 3], tiny) if paces else math.inf

    def _judge(self, record: _Record, own: float, largest_calm_step: float) -> None:
        gap, move, step = record.value - own, record.move, abs(record.move)
        is_judged = self._rounds >= tuning.SETTLING_IN_ROUNDS
        record.is_calm = step <= largest_calm_step
        if is_judged and record.is_present and not (record.is_calm or self._is_joining(gap, move)):
            record.distrusted_for = tuning.ROUNDS_DISTRUSTED
        elif record.distrusted_for > 1:
            record.distrusted_for -= 1
        else:
            record.distrusted_for = int(record.is_aloof)
        retreats = _same_way(gap, move) and step >= tuning.SLOWING * abs(record.earlier_move)
        dawdles = 0 < step < tuning.LEAST_EFFORT * self._learning_rate * abs(gap)
        if (retreats and is_judged) or dawdles:
            record.ignored_for = tuning.ROUNDS_IGNORED
        elif record.ignored_for:
            record.ignored_for -= 1

    def _is_joining(self, gap: float, move: float) -> bool:
        earlier = gap - move
        return _same_way(gap, earlier) and abs(gap) < (1 - self._learning_rate / 2) * abs(earlier)

    def _earned(self, record: _Record, own: float) -> float:
        """The weight of a trusted neighbour that ODDI-C would filter out."""
        if not record.is_calm or record.ignored_for or self._rounds < tuning.SETTLING_IN_ROUNDS:
            return 0.0
        distance = abs(record.value - own)
        return min(tuning.PULL_FOR_EACH_STEP * abs(record.move), distance) / (distance or 1)


def _same_way(one: float, other: float) -> bool:
    return (one > 0 and other > 0) or (one < 0 and other < 0)
