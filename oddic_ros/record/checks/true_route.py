"""Where a convoy should have been in each round, and how much of its route was left.

Compliant leaders know best, as they alone hear orders and stops. Where none spoke, the scenario's
route serves. Leaders that leave it are doubted if they leap, or do not all say the same.
"""

import math

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.planned_route import PlannedRoute
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Check
from oddic_ros.settings import show
from oddic_ros.simulation.block import carried_forward

# In metres. Two compliant leaders give the very same route.
SAME_PLACE = 1e-3


class TrueRoute:
    def __init__(self, roster: Roster, stages: Stages) -> None:
        self.distance, self.is_under_way = 0.0, False
        self.left_plan_in: int | None = None
        scenario, self._stages = roster.scenario, stages
        self._leaders = leaders = scenario.leaders if scenario else None
        self._plan = PlannedRoute(scenario, leaders) if scenario and leaders else None
        self._leads = np.array([not leaders or n in leaders.robots for n in roster.judged], bool)
        self._said: tuple[Integers, Floats] = np.empty(0, np.int64), np.empty((0, 4))
        # 1 if the leaders last kept to the scenario's route, 0 if not, and NaN until that is known.
        self._was_on_plan = math.nan if self._leads.any() else 1.0
        self._last_round, self._last = 0, np.full(4, np.nan)
        self._rounds_at_odds, self._has_leapt = 0, False

    def observe(self, rounds: Integers, rows: Floats) -> tuple[Floats, Floats, Mask]:
        """From the judged robots' rows: the postures, those that leaders said, and which moved."""
        claims = as_postures(
            np.where(self._leads[:, np.newaxis], self._stages.readings(rows), np.nan)
        )
        if not rounds[0]:
            self._note_start(self._stages.unpack(rows[0]))
        route = said = self._said_before(rounds, metric.middle(claims))
        if self._plan:
            planned = as_postures(self._plan.at(rounds))
            gaps = metric.distance(said, planned)
            on_plan = np.append(
                self._was_on_plan, np.where(np.isnan(gaps), np.nan, gaps < SAME_PLACE)
            )
            on_plan = carried_forward(on_plan.reshape(-1, 1, 1)).ravel()[1:]
            route = np.where((np.isnan(gaps) & (on_plan == 1))[:, np.newaxis], planned, said)
            self._was_on_plan = on_plan[-1]
            self._rounds_at_odds += int((metric.spread(claims)[on_plan == 0] > SAME_PLACE).sum())
            if self.left_plan_in is None and (on_plan == 0).any():
                self.left_plan_in = int(rounds[on_plan == 0][0])
        return route, said, self._travel(rounds, route)

    @property
    def is_in_doubt(self) -> bool:
        """A leader may take up a new plan a little late."""
        is_odd = self._has_leapt or self._rounds_at_odds > self._stages.lag
        return self.left_plan_in is not None and is_odd

    def ending(self) -> Check:
        """Whether the route itself came to its end."""
        if (left := self._metres_left()) is None:
            where = show(tuple(round(each, 3) + 0.0 for each in self._last[:2].tolist()))
            return Check("arrived", "passed", f"The route ended at {where}.", is_routine=True)
        of_all = f" of {self.distance + left:.3g} m" if left else ""
        sentence = (
            f"Did not arrive: the run ended after {self.distance:.3g} m{of_all} of the route."
        )
        return Check("arrived", "failed", sentence)

    def _metres_left(self) -> float | None:
        """None if it has ended, and 0 if it has not but the rest is not known."""
        if self._plan and self._was_on_plan == 1:
            return self._plan.metres_left(self._last_round)
        if leaders := self._leaders:
            # After a stop, the leaders are on the scenario's route, but behind time.
            seconds, here = self.distance / leaders.speed, complex(*self._last[:2])
            left, stride = (
                leaders.route.metres_left(seconds),
                self._plan.stride if self._plan else 0,
            )
            slack = len(leaders.waypoints) * stride + SAME_PLACE
            if left > slack and abs(leaders.route.at(seconds).point - here) < slack:
                return left
        return 0.0 if self.is_under_way else None

    def _note_start(self, stages: Floats) -> None:
        """In round 0, a leader's stages are as if it had been reading the route all along."""
        leads = self._leads[:, np.newaxis, np.newaxis] & ~np.isnan(stages[:, :1])
        of_leaders = np.where(leads, stages, np.nan)[:, :0:-1].swapaxes(0, 1)
        self._said = np.arange(-self._stages.lag, 0), metric.middle(as_postures(of_leaders))

    def _said_before(self, rounds: Integers, readings: Floats) -> Floats:
        """What the leaders read `lag` rounds before each of these."""
        known, said = np.concatenate([self._said[0], rounds]), np.vstack([self._said[1], readings])
        self._said = known[-self._stages.lag :], said[-self._stages.lag :]
        rows = np.searchsorted(known, sources := rounds - self._stages.lag)
        return np.where((known[rows] == sources)[:, np.newaxis], said[rows], np.nan)

    def _travel(self, rounds: Integers, route: Floats) -> Mask:
        moves, is_known = np.zeros(len(rounds), dtype=bool), ~np.isnan(route[:, 0])
        if is_known.any():
            steps = np.nan_to_num(np.diff(route[is_known], axis=0, prepend=[self._last]))
            metres = np.hypot(steps[:, 0], steps[:, 1])
            taken = np.diff(rounds[is_known], prepend=self._last_round)
            furthest = taken * self._plan.stride + SAME_PLACE if self._plan else math.inf
            self._has_leapt |= bool((metres > furthest).any())
            self.distance += float(metres.sum())
            moves[is_known] = steps[:, :3].any(axis=1)
            self._last_round, self._last = int(rounds[is_known][-1]), route[is_known][-1]
            self.is_under_way = bool(moves[is_known][-1])
        return moves


def as_postures(values: Floats) -> Floats:
    """A formation that has neither heading nor shape has zero for both."""
    return values if values.shape[-1] == 4 else np.concatenate([values, 0 * values], axis=-1)
