"""One round of tracking: every consensus under way takes a step, and a new one begins.

No value ever passes from one consensus to another. So an output is within the range of one round's
compliant readings, and whatever went wrong is gone `lag` rounds later.
"""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import columns
from oddic_ros.consensus.averaging import Sifting, middle_of
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.method import NO_STEP, Step, strict_minority
from oddic_ros.consensus.relay import Relay, liars_feared
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Tracking

# A robot is astray if it is this many times further from its neighbours' median than most of them.
ASTRAY = 100
# With more stages or neighbours, arrays are quicker.
_MOST_PLAIN_NUMBERS = 150


class StageFollower(Follower):
    """A robot that is astray starts its step from the median.

    A step only halves the way there, which `lag` times over is too slow for a sensor that reads
    65535. The median is safe wherever the rule is, unless it states no guarantee or a wider one.
    """

    def __init__(self, rule: Rule, tracking: Tracking, angles: Angles, in_degree: int) -> None:
        super().__init__(rule, angles)
        feared = liars_feared(rule, tracking, in_degree)
        is_outvoted = rule.liars_withstood(in_degree) < feared
        # It holds a value that steps could only spoil. A rule with no guarantee shows its flaw.
        if tracking.is_unanimous and is_outvoted and rule.liars_withstood(2 * feared + 1):
            self._fewest_neighbours = in_degree + 1
        self._trusts_median = 0 < rule.liars_withstood(in_degree) <= strict_minority(in_degree)

    def reach(self, own: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats] | None:
        box = super().reach(own, low, high)
        return (low, high) if box and self._trusts_median else box

    def sifter(self, in_degree: int) -> Sifting | None:
        """The rule, if `sift` can do the work of `step` for a value of one coordinate."""
        is_plain = in_degree >= self._fewest_neighbours and not self._angles
        return self._method if is_plain and isinstance(self._method, Sifting) else None

    def start_among(self, own: float, ordered: list[float]) -> float:
        if not self._trusts_median:
            return own
        middle = middle_of(ordered)
        usual = sorted([abs(each - middle) for each in ordered])[len(ordered) // 2]
        return middle if abs(own - middle) > ASTRAY * usual else own

    def _step_on_line(self, own: Floats, heard: Floats, missing: Mask | None) -> Step:
        if self._trusts_median:
            filled = heard if missing is None else np.where(missing, own, heard)
            middle = columns.median(columns.sort(filled))
            distances = np.maximum.reduce(np.abs(np.concatenate([filled, [own]]) - middle), axis=2)
            distances[:-1].sort(axis=0)
            is_astray = distances[-1] > ASTRAY * distances[len(filled) // 2]
            if np.count_nonzero(is_astray):
                own = np.where(is_astray[:, np.newaxis], middle, own)
        return super()._step_on_line(own, heard, missing)


class Pipeline:
    """For a fixed group of robots, which hear equally many."""

    def __init__(self, rule: Rule, tracking: Tracking, angles: Angles, in_degree: int) -> None:
        # The step that made the latest outputs. Its last row is the last robot's.
        self.last_step = NO_STEP
        self._rule, self._angles, self._in_degree = rule, angles, in_degree
        self._tracking = tracking
        # Each consensus needs a memory of its own, and a user's rule may mix a batch up.
        self._takes_a_batch = rule.origin.is_built_in and not rule.remembers
        self._follower = self._new_follower()
        is_few = tracking.lag * in_degree <= _MOST_PLAIN_NUMBERS
        self._sifter = self._follower.sifter(in_degree) if is_few else None
        self._relay = Relay(liars_feared(rule, tracking, in_degree), angles)
        # For a rule that remembers: in each consensus, the robots that joined it together.
        self._joiners: deque[list[tuple[Integers, StageFollower]]] = deque(maxlen=tracking.lag)
        self.lag = tracking.lag
        self.forget()

    def forget(self) -> None:
        """For when the rounds have jumped."""
        self._relay.forget()
        self._joiners.extend([] for _ in range(self.lag))

    def step(self, stages: Floats, heard: Floats, readings: Floats) -> Floats:
        """`stages` is (robots, stages, coordinates), and `heard` has that for each neighbour."""
        own, heard = stages[:, :-1], heard[:, :, :-1]
        following = np.empty(stages.shape)
        following[:, 0] = readings
        is_plain = self._takes_a_batch and len(heard) and not self._tracking.is_unanimous
        if is_plain and not math.isnan(own.sum() + heard.sum()):
            # No value is missing, which is usual, and worth the shorter way.
            self._relay.forget()
            batch = own.reshape(-1, own.shape[-1])
            inputs = np.ascontiguousarray(heard).reshape(len(heard), *batch.shape)
            self.last_step = self._follower.step(batch, inputs)
            following[:, 1:] = self.last_step.value.reshape(own.shape)
        else:
            self._step_with_gaps(own, heard, following[:, 1:])
        return following

    def step_plainly(
        self, own: Sequence[float], heard: Sequence[Sequence[float]]
    ) -> tuple[list[float], list[bool]] | None:
        """`step` to the last bit, for a lone robot with one coordinate, or None if it cannot be.

        From all stages but the last it makes all but the first, and says who was left out.
        """
        if self._sifter is None or math.isnan(sum(own) + sum(map(sum, heard))):
            return None
        self._relay.forget()
        following = []
        for value, column in zip(own, zip(*heard, strict=True), strict=True):
            ordered = sorted(column)
            moved, kept = self._sifter.sift(self._follower.start_among(value, ordered), ordered)
            following.append(moved)
        return following, [each[-1] not in kept for each in heard]

    def _step_with_gaps(self, own: Floats, heard: Floats, out: Floats) -> None:
        has_value, out[:] = ~np.isnan(own[..., 0]), own
        if self._takes_a_batch:
            moves = has_value.copy()
            if self._tracking.is_unanimous:
                # Most robots of a convoy hear only the value that they have, and so would keep it.
                moves &= ((heard < own) | (heard > own)).any(axis=0).any(axis=-1)
            if moves.any():
                out[moves] = self._step(self._follower, own[moves], heard[:, moves])
        else:
            self._step_one_by_one(own, heard, moves := has_value, out)
        self.last_step = self.last_step if moves[-1, -1] else NO_STEP
        self._relay.step(heard, ~has_value, out)
        # What a robot makes of a few neighbours is not the fleet's value.
        backers = (~np.isnan(heard[:, :, -1, 0])).sum(axis=0)
        out[backers <= strict_minority(self._in_degree), -1] = np.nan

    def _step_one_by_one(self, own: Floats, heard: Floats, has_value: Mask, out: Floats) -> None:
        self._joiners.appendleft([])
        for stage, groups in enumerate(self._joiners):
            groups[:] = [group for group in groups if has_value[group[0], stage].all()]
            is_new = has_value[:, stage].copy()
            for robots, _ in groups:
                is_new[robots] = False
            if is_new.any():
                follower = self._new_follower() if self._rule.remembers else self._follower
                groups.append((np.flatnonzero(is_new), follower))
            for robots, follower in groups:
                inputs = own[robots, stage], heard[:, robots, stage]
                out[robots, stage] = self._step(follower, *inputs)

    def _step(self, follower: Follower, own: Floats, heard: Floats) -> Floats:
        # The order in memory decides that of a sum, and so its last bit.
        heard = np.ascontiguousarray(heard)
        missing = np.isnan(heard)
        self.last_step = follower.step(own, heard, missing if missing.any() else None)
        return self.last_step.value

    def _new_follower(self) -> StageFollower:
        return StageFollower(self._rule, self._tracking, self._angles, self._in_degree)
