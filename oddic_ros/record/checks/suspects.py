"""Which robots must be liars, from the published values alone.

The graph and the rule are unknown, so only what every rule shares is used: a compliant robot steps
towards values that others have published, perhaps some time ago. Nothing else is held against a
robot. One that stands still may lack neighbours, and one that follows a liar may be outvoted.
"""

import math
from collections import defaultdict

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.stages import Stages
from oddic_ros.protocol.timing import ROUNDS_IN_STEP
from oddic_ros.record.checks.consensuses import consensuses_in
from oddic_ros.simulation.block import Block, carried_forward

FEWEST_ROUNDS = 6
# A proposal or a restart explains one or two.
_FEWEST_OFFENCES = 3
# A link may hold an old value, and a robot may go on approaching that. But it sets off towards
# fresh ones, and does not go back to one that is older than recent again and again.
_FRESH_ROUNDS, _RECENT_ROUNDS = 1, 10
_APART = 30
_MOST_CONSENSUSES = _MOST_STEPS_ON_A_CIRCLE = 60
_TOGETHER = 10
_CLOSE_TO_PI = 2.5
_BEYOND = "kept moving beyond every value of the other robots"


def find_suspects(block: Block, second_values: Floats, angles: Angles = ()) -> dict[int, str]:
    """The reason for each suspect's column."""
    if len(block.rounds) < FEWEST_ROUNDS or block.states.shape[1] < 3:
        return {}
    found: dict[int, str] = {}
    for moves in _coordinates(block, second_values, angles):
        is_apart = moves.are_apart()
        excursions = moves.separate(moves.towards_nobody(_RECENT_ROUNDS) & is_apart)
        onsets = (moves.towards_nobody(_FRESH_ROUNDS) & is_apart & moves.are_onsets()).sum(axis=0)
        reasons = {
            "kept going where no other robot had lately been": excursions >= _FEWEST_OFFENCES,
            "kept setting off towards nobody": onsets >= 2 * _FEWEST_OFFENCES,
            "drifted at a constant rate from the start": moves.drifting(),
            _BEYOND: moves.towards_nobody().sum(axis=0) >= _FEWEST_OFFENCES,
        }
        found |= {int(i): why for why, holds in reasons.items() for i in np.flatnonzero(holds)}
    return dict(sorted(found.items()))


def find_suspects_in_stages(
    block: Block, second_values: Floats, stages: Stages, angles: Angles
) -> dict[int, str]:
    """No value passes from one consensus to another, so each is judged by itself."""
    runs = consensuses_in(block, second_values, stages)
    firsts = np.flatnonzero(np.diff(runs.numbers, prepend=-1))
    lengths = np.diff(firsts, append=len(runs.numbers))
    whole = firsts[lengths == lengths.max()]
    sample = whole[np.unique(np.linspace(0, len(whole) - 1, _MOST_CONSENSUSES).astype(int))]
    rounds = defaultdict(set)
    for rows in (slice(first, first + lengths.max()) for first in sample):
        for moves in _coordinates(runs.block.part(rows), runs.second_values[rows], angles):
            for row, column in np.argwhere(moves.towards_nobody()).tolist():
                rounds[column].add(int(runs.rounds[rows][row]))
    found = {column: _BEYOND for column, each in rounds.items() if len(each) >= _FEWEST_OFFENCES}
    # Each stage is of another round's readings, so a new reading cannot be in them all.
    values = stages.unpack(block.states)
    is_one_value = (values == values[:, :, :1]).all(axis=(2, 3))[1:]
    is_new = (metric.distance(values[1:], values[:-1]) > metric.FLOOR).all(axis=2)
    for column in np.flatnonzero((is_one_value & is_new).sum(axis=0) >= _FEWEST_OFFENCES).tolist():
        found[column] = "kept putting one new value in all its stages"
    return dict(sorted(found.items()))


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


def seeming_angles(values: Floats) -> Angles:
    """The coordinates that may wrap, and in which values come close to both pi and -pi.

    `values` is (rounds, robots, stages, coordinates).
    """
    return tuple(
        coordinate
        for coordinate, each in enumerate(np.moveaxis(values, 3, 0))
        if _may_wrap(each.swapaxes(1, 2).reshape(-1, each.shape[1]))
        and all(((x > _CLOSE_TO_PI) & (x <= math.pi)).any() for x in (each, -each))
    )


def _may_wrap(values: Floats) -> bool:
    """Whether most robots keep within pi of 0, as compliant ones do if these are angles."""
    return bool(2 * (np.abs(values) > math.pi).any(axis=0).sum() < values.shape[1])


def _coordinates(block: Block, second_values: Floats, angles: Angles) -> list["_Moves"]:
    both = np.stack([block.states, second_values])
    return [_Moves(both[..., each], block.rounds, each in angles) for each in range(both.shape[3])]


class _Moves:
    """The robots' steps in one coordinate. Row `n` is the step from the record's row `n`."""

    def __init__(self, both: Floats, rounds: Integers, is_angle: bool) -> None:
        """`both` has the (rounds, robots) values, and then the second values."""
        self._rounds, self._may_wrap = rounds, is_angle or _may_wrap(both[0])
        if is_angle:
            facing = circle.mean_direction(both[0, -len(rounds) // 3 :, :, None], axis=(0, 1))
            both = circle.near(both[..., np.newaxis], facing, (0,))[..., 0]
        self._both, self._values = both, both[0]
        self._steps, self._strides = _steps(self._values, rounds)
        self._steps = _turned(self._steps) if is_angle else self._steps
        self._slack = 1e-9 * np.abs(self._values[:-1]) + metric.FLOOR

    def towards_nobody(self, rounds: int | None = None) -> Mask:
        """Whether a step passed all that the others had published in that many rounds, or ever."""
        rounds = rounds or int(self._rounds[-1] - self._rounds[0]) + ROUNDS_IN_STEP
        stride = int(np.median(np.diff(self._rounds)))
        # A neighbour may also be ahead.
        history, ahead = (-(-each // stride) for each in (rounds, min(rounds, ROUNDS_IN_STEP)))
        ends = self._values[:-1] + self._steps
        found = np.zeros(ends.shape, dtype=bool)
        for side in (1, -1):
            reached = _running_maximum(np.fmax(*(side * self._both)), history, ahead)
            furthest = _of_the_others(reached)[:-1]
            is_outwards = side * self._steps > self._slack
            found |= is_outwards & (side * ends > furthest + self._slack)
        return self._also_on_a_circle(found, history, ahead) if self._may_wrap else found

    def _also_on_a_circle(self, steps: Mask, history: int, ahead: int) -> Mask:
        """There, a value far to one side also lies ahead on the other. A sample is enough."""
        found = np.zeros_like(steps)
        for robot in np.flatnonzero(steps.any(axis=0)).tolist():
            rows, others = np.flatnonzero(steps[:, robot]), np.delete(self._both, robot, axis=2)
            for row in rows[:: -(-len(rows) // _MOST_STEPS_ON_A_CIRCLE)].tolist():
                recent = others[:, max(row - history, 0) : row + ahead + 1]
                offsets = _turned(recent - self._values[row, robot])
                step = float(_turned(self._steps[row, robot : robot + 1])[0])
                found[row, robot] = not (offsets * step >= step**2 * (1 - circle.BLUR)).any()
        return found

    def are_apart(self) -> Mask:
        """Whether a step was far larger than most, or ended far further from the middle."""
        offsets = np.abs(self._values - _middle(self._values)[:, np.newaxis])[1:]
        small, near = (_APART * _middle(each)[:, None] for each in (np.abs(self._steps), offsets))
        return np.asarray((np.abs(self._steps) > small) | (offsets > near))

    def are_onsets(self) -> Mask:
        """Whether a step turned back, or was larger than the robot's last."""
        before = carried_forward(self._steps[..., np.newaxis])[:-1, :, 0]
        goes_on = (self._steps[1:] * before > 0) & (np.abs(self._steps[1:]) <= np.abs(before))
        return np.pad(~goes_on & ~np.isnan(before), ((1, 0), (0, 0)))

    def separate(self, steps: Mask) -> Integers:
        """How many runs of these steps each robot made, if it turned back between any two."""
        signs = np.where(np.abs(self._steps) > self._slack, np.sign(self._steps), np.nan)
        signs = carried_forward(signs[..., np.newaxis])[..., 0]
        turns = np.cumsum(np.abs(np.diff(signs, axis=0, prepend=np.nan)) > 0, axis=0)
        return np.array([len(set(turns[each, n].tolist())) for n, each in enumerate(steps.T)])

    def drifting(self) -> Mask:
        """A robot that follows such a drift takes some rounds to get up to its speed."""
        rates = (self._steps / self._strides)[self._rounds[:-1] >= 1]
        is_early = (self._rounds[:-1] <= 2)[self._rounds[:-1] >= 1]
        known = ~np.isnan(rates)
        low, high = (end.reduce(rates, initial=np.nan) for end in (np.fmin, np.fmax))
        is_steady = (high - low < 1e-6 * np.abs(high)) & (np.abs(high) > metric.FLOOR)
        return np.asarray(is_steady & known[is_early].any(axis=0) & (known.sum(0) >= FEWEST_ROUNDS))


def _turned(offsets: Floats) -> Floats:
    return circle.wrapped(offsets[..., np.newaxis], (0,))[..., 0]


def _running_maximum(values: Floats, before: int, after: int) -> Floats:
    """Of each row with so many before and after it."""
    found = np.pad(values, ((0, after), (0, 0)), constant_values=np.nan)
    if before >= len(values) - 1:
        return np.asarray(np.fmax.accumulate(found)[after:])
    for _ in range(before + after):
        found[1:] = np.fmax(found[1:], found[:-1])
    return np.asarray(found[after:])


def _of_the_others(values: Floats) -> Floats:
    """For each row and robot, the highest value of the rest."""
    first, second = -np.sort(-values, axis=1)[:, :2].T[..., np.newaxis]
    return np.asarray(np.where(values == first, second, first))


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


def _middle(rows: Floats) -> Floats:
    return np.asarray(metric.middle(rows[..., np.newaxis])[:, 0])
