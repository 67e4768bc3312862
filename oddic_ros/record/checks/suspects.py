"""Which robots look like liars, from the published values alone.

The graph and the rule are unknown, so only what every rule shares is used: a compliant robot steps
towards somebody, and comes to rest when most do. Being far from the majority proves nothing,
because that is also what a split looks like.
"""

import warnings
from collections import defaultdict
from statistics import mode

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.record.checks.agreement import RELATIVE_TOLERANCE
from oddic_ros.record.checks.consensuses import Consensuses
from oddic_ros.simulation.block import Block, carried_forward

FEWEST_ROUNDS = 6
_FEWEST_OFFENCES = 3
# On a real network, a robot may be stepping towards a value of this age.
_STALE_ROUNDS = 3
_RESTLESS = 3.0
_CLOSE_TO_PI = 2.8
_MOST_VOTERS = 60
_SHARE_OF_VOTES = 0.2
_TOGETHER = 10


def find_suspects(block: Block, angles: Angles = ()) -> dict[int, str]:
    """The reason for each suspect's column."""
    if len(block.rounds) < FEWEST_ROUNDS or block.states.shape[1] < 3:
        return {}
    found: dict[int, str] = {}
    states = block.states
    if angles:
        states = circle.near(states, circle.mean_direction(states, axis=(0, 1)), angles)
    with warnings.catch_warnings():
        # A robot or a round with nothing seen gives NaN, which no comparison then passes.
        warnings.simplefilter("ignore", RuntimeWarning)
        for values in np.moveaxis(states, 2, 0):
            found = {**_Coordinate(values, block.rounds).suspects(), **found}
    return dict(sorted(found.items()))


def find_suspects_in_stages(runs: Consensuses, angles: Angles) -> dict[int, str]:
    """A fleet that tracks never comes to rest, but each consensus does. So some of those vote."""
    firsts = np.flatnonzero(np.diff(runs.numbers, prepend=-1))
    lengths = np.diff(firsts, append=len(runs.numbers))
    whole = firsts[lengths == lengths.max()]
    sample = whole[np.unique(np.linspace(0, len(whole) - 1, _MOST_VOTERS).astype(int))]
    votes = defaultdict(list)
    for first in sample:
        block = runs.block.part(slice(first, first + lengths.max()))
        for column, why in find_suspects(block, angles).items():
            votes[column].append(why)
    return {
        column: mode(reasons)
        for column, reasons in sorted(votes.items())
        if len(reasons) >= _SHARE_OF_VOTES * len(sample)
    }


def moves_as_one(block: Block, angles: Angles) -> bool:
    """Whether most robots move while side by side, and with no other robot ahead to follow."""
    states = carried_forward(block.states)
    middles = metric.middle(states, angles)
    usual = _middle(metric.distance(states, middles[:, np.newaxis], angles))
    moves = metric.distance(middles[1:], middles[:-1], angles)
    # A fleet that a liar leads about is side by side too, but there the liar has been first.
    is_unled = metric.outside(middles[1:, np.newaxis], states[:-1], angles)[:, 0]
    is_together = moves > _TOGETHER * np.maximum(usual[:-1], usual[1:]) + metric.FLOOR
    return bool((is_unled & is_together).sum() >= FEWEST_ROUNDS)


def seeming_angles(block: Block) -> list[int]:
    """The coordinates in which most robots keep close to pi or -pi, and some to each."""
    is_seen = ~np.isnan(block.states)
    high, low = (
        ((side * block.states > _CLOSE_TO_PI) & (side * block.states <= np.pi)).sum(axis=(0, 1))
        for side in (1, -1)
    )
    are_most = 2 * (high + low) > is_seen.sum(axis=(0, 1))
    return [int(each) for each in np.flatnonzero(are_most & (high > 0) & (low > 0))]


class _Coordinate:
    def __init__(self, values: Floats, rounds: Integers) -> None:
        self._steps, self._strides = _steps(values, rounds)
        self._values = values = _thinning_filled(values, self._steps)
        self._everyone = np.ones(values.shape[1], dtype=bool)
        self._late = slice(-max(len(self._steps) // 3, FEWEST_ROUNDS - 1), None)
        self._offsets = np.abs(values - _middle(values)[:, np.newaxis])
        self._majority_spread = _middle(self._offsets)
        self._rounding = 1e-12 * float(np.nanmedian(np.abs(values[self._late])))
        self._least = max(RELATIVE_TOLERANCE * np.nanmax(self._majority_spread), self._rounding)

    def suspects(self) -> dict[int, str]:
        restless = self._restless()
        drifting = restless & self._drifting()
        beyond_all = self._towards_nobody(self._everyone, _STALE_ROUNDS)[self._late].sum(axis=0)
        reasons = {
            "kept moving beyond every other robot": beyond_all >= _FEWEST_OFFENCES,
            "kept moving away from everyone after most had settled": self._peeled(restless),
            "drifts at a constant rate": drifting,
            "kept leaving a fleet that had agreed": self._deserting(),
            "never moved towards anyone": self._stubborn(restless),
        }
        return {int(i): why for why, guilty in reasons.items() for i in np.flatnonzero(guilty)}

    def _restless(self) -> Mask:
        pace = np.nanmedian(np.abs(self._steps[self._late]), axis=0)
        return np.asarray(pace > max(_RESTLESS * np.nanmedian(pace), self._least))

    def _drifting(self) -> Mask:
        steps = (self._steps / self._strides)[self._late]
        variation = np.nanmax(steps, axis=0) - np.nanmin(steps, axis=0)
        enough = (~np.isnan(steps)).sum(axis=0) > _FEWEST_OFFENCES
        return np.asarray(enough & (variation < 1e-6 * np.abs(np.nanmean(steps, axis=0))))

    def _peeled(self, candidates: Mask) -> Mask:
        """One liar can hide inside the range of another, so take them out from the outside in."""
        guilty = np.zeros_like(candidates)
        while (remaining := candidates & ~guilty).any():
            offences = self._towards_nobody(~guilty, stale=0).sum(axis=0)
            if not (caught := remaining & (offences >= _FEWEST_OFFENCES)).any():
                break
            guilty |= caught
        return guilty

    def _deserting(self) -> Mask:
        is_large = np.diff(self._offsets, axis=0) > 100 * np.maximum(
            self._majority_spread[:-1, np.newaxis], self._least
        )
        offences = is_large & self._towards_nobody(self._everyone, stale=0)
        return np.asarray(offences.sum(axis=0) >= _FEWEST_OFFENCES)

    def _stubborn(self, restless: Mask) -> Mask:
        steps = np.abs(self._steps[1:])
        enough = (~np.isnan(steps)).sum(axis=0) >= _FEWEST_OFFENCES
        still = enough & (np.nanmax(steps, axis=0) == 0)
        if 2 * still.sum() >= len(still) or (still | restless).all():
            return np.zeros(len(still), dtype=bool)
        # One that stands between two groups may be compliant, and pulled equally by both.
        others, held = self._values[-2:, ~still & ~restless], np.nanmax(self._values[1:], axis=0)
        margin = max(self._least, float(np.nanmax(others) - np.nanmin(others)))
        outside = (held < np.nanmin(others) - margin) | (held > np.nanmax(others) + margin)
        return np.asarray(still & outside)

    def _towards_nobody(self, among: Mask, stale: int) -> Mask:
        """For each step, whether it left the range that these robots had lately."""
        values = self._values[:-1, among]
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        for _ in range(stale):
            low[1:], high[1:] = np.fmin(low[1:], low[:-1]), np.fmax(high[1:], high[:-1])
        ends = self._values[:-1] + self._steps
        slack = self._least
        return np.asarray(
            (ends < low[:, np.newaxis] - slack) | (ends > high[:, np.newaxis] + slack)
        )


def _steps(values: Floats, rounds: Integers) -> tuple[Floats, Floats]:
    """From each row, a robot's move to its next recorded value, and the rounds that it took.

    A bag may hold only every nth state. A move across a gap longer than usual shows nothing.
    """
    steps, strides = np.full((2, len(rounds) - 1, values.shape[1]), np.nan)
    for robot, column in enumerate(values.T):
        if len(rows := np.flatnonzero(~np.isnan(column))) > 1:
            taken = np.diff(rounds[rows])
            is_usual = taken < 2 * np.median(taken)
            steps[rows[:-1][is_usual], robot] = np.diff(column[rows])[is_usual]
            strides[rows[:-1][is_usual], robot] = taken[is_usual]
    return steps, strides


def _thinning_filled(values: Floats, steps: Floats) -> Floats:
    """Within a step of several rows, a robot still counts as where it was."""
    has_step = np.pad(~np.isnan(steps), ((0, 1), (0, 0)))
    seen = np.stack([values, has_step], axis=2)
    latest, is_within = np.moveaxis(carried_forward(seen), 2, 0)
    return np.where(is_within == 1, latest, values)


def _middle(rows: Floats) -> Floats:
    """A median along each row that skips NaN; NumPy's own is many times slower."""
    ordered, seen = np.sort(rows, axis=1), (~np.isnan(rows)).sum(axis=1)
    middle: Floats = ordered[np.arange(len(rows)), np.maximum(seen - 1, 0) // 2]
    return middle
