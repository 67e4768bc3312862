"""Recomputes each robot's steps from what its in-neighbours published.

A robot that lacks a neighbour's value uses that neighbour's latest, or its own. So a step that
differs from the rule is excused if some such replacements give exactly that step. Under
`forget_after`, a neighbour may also not have counted at all. The search for replacements has a
budget, so a departure is only *impossible* if no mixture of the neighbours' values could give it.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from oddic_ros.analysis.hearing import UNCOUNTED, Hearing
from oddic_ros.analysis.joins import judge_joins
from oddic_ros.analysis.losses import loss_patterns
from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import circle
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.pipeline import StageFollower
from oddic_ros.protocol.links import LinkState
from oddic_ros.protocol.neighbourhood import fewest_that_count
from oddic_ros.protocol.timing import ROUNDS_IN_STEP
from oddic_ros.record.checks.consensuses import Consensuses, consensuses_in
from oddic_ros.record.roster import Roster
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block, carried_forward
from oddic_ros.simulation.links import LinkTable
from oddic_ros.simulation.step import FleetStep

# How many rounds behind or ahead of the robot a neighbour's latest value may be.
_LAGS = (1, -1, 2, -2, 3)
_OLDEST_VALUE_IN_ROUNDS = 30
_ENOUGH_EVIDENCE = 20
# The patterns of several losses that are tried for one robot, in all; and under a slow rule.
_PATTERNS_A_ROBOT, _PATTERNS_IF_SLOW = 100_000, 2000
_ROUNDS_STANDING_STILL = 5


@dataclass
class Audited:
    followed: int = 0  # steps that are the rule's
    excused: int = 0  # steps explained by a lost or late message, or by a restart
    unchecked: int = 0  # steps whose inputs or results the bag lacks
    # The rounds whose values nothing explains, as far as they were sought.
    departures: set[int] = field(default_factory=set)
    impossible: set[int] = field(default_factory=set)
    stands_still: bool = False  # for good, where the rule would have moved it

    @property
    def left_rule_at(self) -> int | None:
        return min(self.departures, default=None)

    def leave_open(self) -> None:
        self.unchecked += len(self.departures)
        self.departures, self.impossible = set(), set()

    def as_data(self) -> dict[str, int | None]:
        keys = ("followed", "excused", "unchecked", "left_rule_at")
        return {key: getattr(self, key) for key in keys}

    def __str__(self) -> str:
        if self.left_rule_at is not None:
            return f"left the rule from round {self.left_rule_at}"
        parts = [
            f"followed the rule in {self.followed} steps",
            *([f"{self.excused} explained by lost or late messages"] if self.excused else []),
            *([f"{self.unchecked} could not be checked"] if self.unchecked else []),
        ]
        return "; ".join(parts)


def audit(
    scenario: Scenario, block: Block, second_values: Floats, exempt: Mask | None = None
) -> dict[str, Audited]:
    """Each stage's step counts. The states that are `exempt` need not follow from the last."""
    column = {name: index for index, name in enumerate(scenario.robots)}
    block = kind_of(Roster.of(scenario)).stepped(block)
    runs = consensuses_in(block, second_values, scenario.stages, exempt)
    latest = carried_forward(runs.block.states)
    tolerance = 1e-8 * max(float(np.ptp(list(scenario.initial.values()))), 1e-3)
    hearing = Hearing(scenario, block, runs)
    kind = _RememberingAuditor if scenario.rule.remembers else _Auditor
    auditors = {
        name: kind(
            scenario, runs, hearing, latest, column[name], [column[n] for n in heard], tolerance
        )
        for name, heard in scenario.in_neighbours.items()
    }
    found = {name: auditor.run() for name, auditor in auditors.items()}
    if scenario.rule.remembers and any(each.excused for each in found.values()):
        # On a network that loses messages, a robot's memory may differ with no step to show it.
        found = {
            name: replace(auditor, suspects_loss=True).run() for name, auditor in auditors.items()
        }
    staging = scenario.staging
    for name, auditor in auditors.items():
        strides = np.diff(block.rounds[~np.isnan(block.states[:, auditor.robot, 0])])
        found[name].unchecked += int(strides[strides > 1].sum()) * (staging.lag if staging else 1)
        if staging:
            fewest = auditor.fewest if scenario.can_regroup else len(auditor.heard)
            sound, unchecked, unsound = judge_joins(
                scenario, staging, runs, auditor.robot, auditor.heard, fewest
            )
            found[name].followed += sound
            found[name].unchecked += unchecked
            found[name].departures.update(unsound)
            found[name].impossible.update(unsound)
    return found


@dataclass
class _Auditor:
    scenario: Scenario
    runs: Consensuses
    hearing: Hearing
    latest: Floats
    robot: int
    heard: list[int]
    tolerance: float
    suspects_loss: bool = False

    def __post_init__(self) -> None:
        self.block, self.second_values = self.runs.block, self.runs.second_values
        self.angles = self.scenario.angles
        self.fewest = fewest_that_count(self.scenario.rule, len(self.heard))
        is_restarted = self.runs.is_exempt.any(axis=0) & (self.scenario.stages is None)
        self._restarted = set(np.flatnonzero(is_restarted).tolist())
        self._start_afresh(np.ones(len(self.heard), dtype=bool))

    def run(self) -> Audited:
        self._inputs = self.hearing.of(self.robot, self.heard)
        is_slow = self.scenario.rule.method.is_slow(self.block.states.shape[2])
        self._budget = _PATTERNS_IF_SLOW if is_slow else _PATTERNS_A_ROBOT
        self._is_cut_short = False
        found = self._judge()
        del self._inputs
        return found

    def _start_afresh(self, used: Mask) -> None:
        self._used, self._follower = used, self._new_follower(int(used.sum()))

    def _new_follower(self, in_degree: int) -> Follower:
        if staging := self.scenario.staging:
            return StageFollower(self.scenario.rule, staging, self.angles, in_degree)
        return Follower(self.scenario.rule, self.angles)

    def _used_of(self, heard: Floats) -> Mask:
        counts = heard[..., 0] != UNCOUNTED
        return np.asarray(counts & (counts.sum(axis=-1, keepdims=True) >= self.fewest))

    def _judge(self) -> Audited:
        rounds, own = self.block.rounds, self.block.states[:, self.robot]
        seen = ~np.isnan(own[:, 0])
        is_step = seen[:-1] & seen[1:] & (np.diff(rounds) == 1)
        rows = np.flatnonzero(is_step & ~self.runs.is_exempt[1:, self.robot])
        is_complete = self._inputs.is_complete[rows]
        agrees = self._gives(own[rows], self._inputs.values[rows], own[rows + 1])
        followed = int((agrees & self._inputs.is_accounted_for[rows]).sum())
        found = Audited(followed, int(agrees.sum()) - followed)

        doubtful, heavy_losses = [], 0
        refusals = self._refusals_to_move(rows, agrees, is_complete)
        differs = ~agrees & (rows < min(refusals, default=len(rounds)))
        for row, complete in zip(rows[differs].tolist(), is_complete[differs], strict=True):
            is_hopeless = not complete and found.unchecked > found.excused + _ENOUGH_EVIDENCE
            if not is_hopeless and (losses := self._losses_that_explain(row)) is not None:
                found.excused += 1
                heavy_losses += losses > 1
            elif not complete or (
                self._is_cut_short and found.excused and self._is_within_reach(row)
            ):
                found.unchecked += 1
            else:
                doubtful.append(row)
                if len(doubtful) - heavy_losses > _ENOUGH_EVIDENCE:
                    break
        impossible = [row for row in doubtful if not self._is_within_reach(row)]
        # Where loss is heavy, a few steps will have lost more than the search covers.
        if len(doubtful) <= heavy_losses:
            found.unchecked += len(doubtful) - len(impossible)
            doubtful = impossible
        found.departures = {int(self.runs.rounds[row + 1]) for row in (*doubtful, *refusals)}
        found.stands_still = bool(refusals)
        found.impossible = {int(self.runs.rounds[row + 1]) for row in impossible}
        return found

    def _gives(self, own: Floats, heard: Floats, result: Floats) -> Mask:
        """For each case of (cases, neighbours, coordinates) inputs: does it give the result?"""
        (cases, in_degree, dimension), counts = heard.shape, heard[..., 0].ravel() != UNCOUNTED
        table = LinkTable.listing(np.arange(cases * in_degree), np.full(cases, in_degree))
        step = FleetStep(self.scenario, table, new_follower=self._follower_for)
        links = LinkState(counts, np.where(counts, 0.0, np.inf))
        starts = own[:, np.newaxis]
        stepped = step(starts, heard.reshape(-1, 1, dimension), links, starts.copy())
        return self._matches(stepped[:, 0], result)

    def _follower_for(self, in_degree: int, cases: int) -> Follower:
        """Only with the same neighbours as before does the rule keep its memory."""
        is_same = in_degree == self._used.sum()
        return self._follower.repeated(cases) if is_same else self._new_follower(in_degree)

    def _matches(self, stepped: Floats, result: Floats) -> Mask:
        error = np.abs(circle.wrapped(stepped - result, self.angles))
        return np.asarray((error <= self._slack(result)).all(axis=-1))

    def _slack(self, values: Floats) -> Floats:
        return np.asarray(self.tolerance + 1e-12 * np.abs(values))

    def _options(self, row: int) -> Floats:
        """(options, neighbours, coordinates): the true values first, and second none at all."""
        last, true, rows = len(self.latest) - 1, self._inputs.values[row], self._inputs.sources[row]
        others = [rows - lag for lag in _LAGS]
        newest = self._newest_rows(row)
        # After a partition, the two sides may be many rounds apart for a while.
        others[0] = np.where(np.abs(newest - row) > ROUNDS_IN_STEP, newest, others[0])
        options = [
            true,
            np.full_like(true, np.nan),
            *([np.full_like(true, UNCOUNTED)] if self.scenario.timing.forget_after else []),
            *(self.latest[np.clip(each, 0, last), self.heard] for each in others),
            self.second_values[rows, self.heard],
        ]
        return np.where(true == UNCOUNTED, true, options)

    def _newest_rows(self, row: int) -> Integers:
        """Each neighbour's last to be recorded before the robot's step, where times are known."""
        if (times := self.block.times) is None:
            return np.full(len(self.heard), row)
        earlier = times[:, self.heard] <= times[row + 1, self.robot]
        return np.asarray(np.where(earlier, times[:, self.heard], -np.inf).argmax(axis=0))

    def _losses_that_explain(self, row: int) -> int | None:
        result, neighbours = self.block.states[row + 1, self.robot], np.arange(len(self.heard))
        options, self._is_cut_short = self._options(row), False
        for own in (self.block.states[row, self.robot], self.second_values[row, self.robot]):
            if np.isnan(own).any():
                continue
            for losses, patterns in loss_patterns(len(self.heard), len(options)):
                if losses > 1 and len(patterns) > self._budget:
                    self._is_cut_short = True
                    continue
                self._budget -= len(patterns) * (losses > 1)
                owns = np.tile(own, (len(patterns), 1))
                if self._gives(owns, options[patterns, neighbours], result).any():
                    return losses
        return None

    def _is_within_reach(self, row: int) -> bool:
        """Whether any mixture at all of the neighbours' recent values could give the step."""
        own, result = self.block.states[row : row + 2, self.robot]
        window = self.scenario.changes.window if self.scenario.changes else 0
        rows = slice(max(row - window - _OLDEST_VALUE_IN_ROUNDS, 0), row + 1)
        earlier = (*self.latest[rows, self.heard], *self.second_values[rows, self.heard])
        # A neighbour that restarts goes through its earliest values again.
        again = self.latest[:row, [n for n in self.heard if n in self._restarted]]
        values = np.vstack([own, *self._options(row), *earlier, again.reshape(-1, len(own))])
        values = circle.near(values[values[:, 0] != UNCOUNTED], own, self.angles)
        result = circle.near(result, own, self.angles)
        box = self._follower.reach(own, np.nanmin(values, axis=0), np.nanmax(values, axis=0))
        slack = self._slack(result)
        return box is None or bool(((box[0] - slack <= result) & (result <= box[1] + slack)).all())

    def _refusals_to_move(self, rows: Integers, agrees: Mask, is_complete: Mask) -> list[int]:
        """Hearing nobody would excuse standing still, but not for the whole rest of a run."""
        own = self.block.states[:, self.robot]
        moved = np.flatnonzero((own[rows + 1] != own[rows]).any(axis=1))
        since = moved[-1] + 1 if len(moved) else 0
        refusals = rows[since:][(~agrees & is_complete)[since:]]
        return refusals.tolist() if len(refusals) >= _ROUNDS_STANDING_STILL else []


class _RememberingAuditor(_Auditor):
    """For a rule with a memory, which is known exactly only until the first loss.

    After that, a step counts against a robot only if no mixture of its neighbours could give it.
    """

    def _judge(self) -> Audited:
        rounds, states = self.block.rounds, self.block.states
        own, found = states[:, self.robot], Audited()
        is_sure = False
        for row in range(len(rounds) - 1):
            used = self._used_of(self._inputs.values[row])
            if self.runs.is_afresh[row, self.robot]:
                self._start_afresh(used)
                is_sure = not self.suspects_loss
            elif (used != self._used).any():
                self._start_afresh(used)
            heard = self._inputs.values[row, used]
            missing, is_complete = np.isnan(heard), bool(self._inputs.is_complete[row])
            is_restart = not np.isnan(self.second_values[row, self.robot]).all()
            is_restart |= bool(self.runs.is_exempt[row + 1, self.robot])
            if (
                np.isnan(own[row : row + 2]).any()
                or rounds[row + 1] != rounds[row] + 1
                or is_restart
            ):
                is_sure = False
                continue
            before, is_sure = self._follower.repeated(1), is_sure and is_complete
            stepped = self._follower.step_alone(own[row], heard, missing).value
            if self._matches(stepped, own[row + 1]):
                found.followed += 1
                continue
            after, self._follower = self._follower, before
            is_first_doubt = is_sure or not found.excused + found.unchecked
            if (
                is_first_doubt
                and not found.departures
                and self._losses_that_explain(row) is not None
            ):
                found.excused, is_sure = found.excused + 1, False
            elif (is_impossible := is_complete and not self._is_within_reach(row)) or is_sure:
                found.departures.add(number := int(self.runs.rounds[row + 1]))
                if is_impossible:
                    found.impossible.add(number)
                is_sure = False
                if len(found.impossible) > 1 or len(found.departures) > _ENOUGH_EVIDENCE:
                    break
            else:
                found.unchecked += 1
            self._follower = after
        return found
