"""Whether the compliant robots agreed, split or never settled."""

from dataclasses import replace

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle, metric
from oddic_ros.errors import listing
from oddic_ros.record.advice import why_stuck
from oddic_ros.record.checks.initial_range import InitialRange
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Check, Group, Verdict
from oddic_ros.settings import Vector, show

# Unless the scenario sets a tolerance, it is this share of the initial spread.
RELATIVE_TOLERANCE = 1e-4
# A robot's last value stands in for it this many rounds, after which it counts as missing.
RECENT_ROUNDS = 5
# Groups are split for good when recent movement is below this share of the gap between them.
_STILLNESS = 1e-3


class Judge:
    """Follows the compliant robots' states, in constant memory."""

    def __init__(self, roster: Roster) -> None:
        self._robots = robots = roster.judged
        # These set the default tolerance, if not all of round 0 is observed.
        self._initial = roster.scenario.known_initial(robots) if roster.scenario else None
        self._angles, self._tolerance = roster.angles, roster.tolerance
        dimension = roster.messages.dimension
        self._seen: Floats = np.empty((0, len(robots), dimension))
        self._recent: Floats = self._seen
        self._last_round: int | None = None
        self._initial_difference = 0.0
        self._together_since: int | None = None
        self._roster, self._range = roster, InitialRange(roster)

    def observe(self, rounds: Integers, states: Floats) -> tuple[Integers, Floats, Floats]:
        """Return the rounds in which a compliant robot was seen, with their TD and CM."""
        any_seen = ~np.isnan(states[:, :, 0]).all(axis=1)
        rounds, states = rounds[any_seen], states[any_seen]
        if not len(rounds):
            return rounds, np.empty(0), np.empty(0)
        self._range.observe(rounds, states)
        states = self._with_gaps_filled(states)
        difference = metric.total_difference(states, self._angles)
        spread = metric.spread(states, self._angles)
        if self._last_round is None:
            self._initial_difference = float(difference[0])
            self._tolerance = self._tolerance or self._default_tolerance(rounds[0], states[0])
        self._last_round = int(rounds[-1])
        self._recent = np.concatenate([self._recent, states])[-RECENT_ROUNDS - 1 :]

        apart = np.flatnonzero(spread > (self._tolerance or 0.0))
        if len(apart):
            following = rounds[apart[-1] + 1 :]
            self._together_since = int(following[0]) if len(following) else None
        elif self._together_since is None:
            self._together_since = int(rounds[0])
        return rounds, difference, metric.convergence_metric(difference, self._initial_difference)

    def verdict(self) -> Verdict:
        if self._last_round is None or self._tolerance is None:
            return Verdict.of_silence(tuple(self._robots))
        verdict = self._outcome(self._tolerance)
        return replace(verdict, checks=(self._check(verdict), self._range.check()))

    def _outcome(self, tolerance: float) -> Verdict:
        present = ~np.isnan(self._recent[-1, :, 0])
        names = np.array(self._robots, dtype=object)
        final = circle.gathered(self._recent[-1, present], self._angles)
        recent = circle.near(self._recent[:, present], final, self._angles)
        unsettled = Verdict(
            "unsettled",
            self._last_round,
            float(metric.spread(final)),
            tolerance,
            missing=tuple(names[~present]),
            stayed_in_range=self._range.left_in is None,
        )
        if (since := self._together_since) is not None:
            if _movement(recent[-2:]) > tolerance:
                return unsettled
            return replace(
                unsettled, outcome="agreed", value=self._middle(final), agreed_round=since
            )
        members, gap = _clusters(final, tolerance)
        if len(members) < 2 or len(recent) < 2 or _movement(recent) > _STILLNESS * gap:
            return unsettled
        groups = (Group(self._middle(final[each]), tuple(names[present][each])) for each in members)
        return replace(unsettled, outcome="split", groups=tuple(groups))

    def _check(self, verdict: Verdict) -> Check:
        if verdict.value is not None:
            sentence = f"Agreed on {show(verdict.value)} by round {verdict.agreed_round}."
            return Check("agreed", "passed", sentence)
        state = f"Unsettled after round {verdict.last_round}: the honest robots are "
        if self._together_since is not None:
            return Check("agreed", "failed", f"{state}together, but still moving.")
        state += f"still {verdict.spread:.3g} apart"
        if groups := [f"[{listing(each.robots)}] at {show(each.value)}" for each in verdict.groups]:
            state = f"Split into {len(groups)} groups: {listing(groups, most=6)}"
        stuck = why_stuck(self._roster)
        return Check("agreed", "failed", f"{state}; {stuck}." if stuck else f"{state}.")

    def _default_tolerance(self, first_round: int, values: Floats) -> float:
        if self._initial is not None and (first_round or np.isnan(values).any()):
            values = self._initial
        spread = float(metric.spread(values[np.newaxis], self._angles)[0])
        rounding = 1e-14 * float(np.nanmax(np.abs(values)))
        return max(RELATIVE_TOLERANCE * spread, metric.FLOOR, rounding)

    def _middle(self, values: Floats) -> Vector:
        return tuple(metric.middle(values, self._angles).tolist())

    def _with_gaps_filled(self, states: Floats) -> Floats:
        """Without this, a round that only one robot finished would look like agreement."""
        seen = np.concatenate([self._seen, states])
        self._seen = seen[-RECENT_ROUNDS:]
        if not np.isnan(states).any():
            return states
        filled = seen.copy()
        for age in range(1, RECENT_ROUNDS + 1):
            np.copyto(filled[age:], seen[:-age], where=np.isnan(filled[age:]))
        return filled[-len(states) :]


def _movement(states: Floats) -> float:
    return float(metric.spread(states.swapaxes(0, 1)).max())


def _clusters(values: Floats, tolerance: float) -> tuple[list[Integers], float]:
    """Cut wherever a coordinate has a gap above the tolerance; also give the widest such gap."""
    ordered = np.sort(values, axis=0)
    gaps = np.diff(ordered, axis=0)
    sides = [
        np.searchsorted(ordered[1:, axis][gaps[:, axis] > tolerance], values[:, axis], "right")
        for axis in range(values.shape[1])
    ]
    labels = np.unique(np.column_stack(sides), axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), float(gaps.max(initial=0))
