"""Holds a convoy's outputs and bodies against its true route, in constant memory."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask, Points
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.record.checks.availability import Availability
from oddic_ros.record.checks.initial_range import WHO_IS_HONEST
from oddic_ros.record.checks.true_route import TrueRoute, as_postures
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Check, Verdict
from oddic_ros.settings import show
from oddic_ros.simulation.block import Block

_USUAL_TOLERANCE = 0.01


class Progress(NamedTuple):
    """The columns of `journey.csv`. NaN is what cannot be known."""

    round: Floats
    x: Floats
    y: Floats
    heading: Floats
    shape: Floats
    off_route: Floats
    # From the compliant robot that is furthest from its slot on the route.
    slot_error: Floats


@dataclass(frozen=True)
class Journey:
    """Lengths are in metres."""

    key: ClassVar[str] = "journey"
    distance: float
    is_under_way: bool
    # The furthest that a compliant robot's slot ever was from where the route put it.
    off_route: float | None
    # Of the rounds in which the route moved, those with every compliant robot in its slot.
    in_slot_share: float | None
    stale_share: float
    stale_at_the_end: tuple[str, ...]


class JourneyJudge:
    def __init__(self, roster: Roster, stages: Stages) -> None:
        # The last that the compliant robots agreed on.
        self.posture: Posture | None = None
        self._judged, scenario = roster.is_judged, roster.scenario
        self._names = names = roster.judged
        self._stages, self._availability = stages, Availability(names, stages, ())
        self._tolerance = roster.tolerance or _USUAL_TOLERANCE
        motion, leaders = (scenario.motion, scenario.leaders) if scenario else (None, None)
        shapes = leaders.every_shape(motion) if motion and leaders else [dict.fromkeys(names, 0j)]
        self._offsets = np.array([[offsets[name] for name in names] for offsets in shapes], complex)
        self._has_own_slot = [motion is not None and motion.crowd(name) == 1 for name in names]
        self._route, self._has_scenario = TrueRoute(roster, stages), scenario is not None
        self._off_route = self._off_at_the_end = math.nan
        self._strayed_in: int | None = None
        self._rounds_under_way = self._rounds_in_slot = 0
        self._end: tuple[int, float, float] | None = None  # round, spread, and off the leaders
        self._together_since: int | None = None

    def observe(self, block: Block) -> Progress:
        block = block.part(np.flatnonzero(~np.isnan(block.states[:, self._judged, 0]).all(axis=1)))
        if not len(block.rounds):
            return Progress(*np.empty((len(Progress._fields), 0)))
        rounds, rows = block.rounds, block.states[:, self._judged]
        outputs = as_postures(self._stages.outputs(rows))
        route, said, moves = self._route.observe(rounds, rows)
        slots = self._slots(route[:, np.newaxis])
        off_route = np.fmax.reduce(np.abs(self._slots(outputs) - slots), axis=1)
        # Until then, a robot may only be standing where it is.
        off_route[rounds < self._stages.lag] = np.nan
        points = (
            np.full(slots.shape, np.nan) if block.points is None else block.points[:, self._judged]
        )
        errors = np.where(
            self._has_own_slot & ~np.isnan(rows[:, :, 0]), np.abs(points - slots), np.nan
        )
        self._availability.add(rounds, rows)
        worst = np.fmax.reduce(errors, axis=1)
        self._rounds_under_way += int((~np.isnan(worst[moves])).sum())
        self._rounds_in_slot += int((worst[moves] <= IN_THE_SLOT).sum())
        self._note_agreement(rounds, outputs, off_route, ~np.isnan(said[:, 0]))
        x, y, heading, shape = route.T
        return Progress(rounds.astype(float), x, y, heading, shape, off_route, worst)

    def verdict(self) -> Verdict:
        if self._end is None:
            return Verdict.of_silence(self._availability.missing())
        (last_round, spread, off_route), availability = self._end, self._availability
        is_together = (
            availability.have_most_an_output and not max(spread, off_route) > self._tolerance
        )
        journey = Journey(
            self._route.distance,
            self._route.is_under_way,
            None if math.isnan(self._off_route) else self._off_route,
            self._rounds_in_slot / self._rounds_under_way if self._rounds_under_way else None,
            availability.stale_share,
            availability.stale(),
        )
        verdict = Verdict(
            "agreed" if is_together else "unsettled",
            last_round,
            spread if availability.have_most_an_output else None,
            self._tolerance,
            self.posture[:2] if self.posture and is_together else None,
            self._together_since if is_together else None,
            missing=availability.missing(),
            stayed_in_range=not self._off_route > self._tolerance,
            details=journey,
        )
        checks = [self._agreement(verdict), self._keeping(journey), self._arrival(verdict)]
        return verdict.adding(checks, [*self._remarks(journey), *availability.remarks()])

    def _agreement(self, verdict: Verdict) -> Check:
        last, spread = verdict.last_round, verdict.spread
        if spread is None:
            sentence = f"Stale in round {last}: too few neighbours could vouch for the route."
            return Check("agreed", "failed", sentence)
        if verdict.value is None:
            how = f"{spread:.3g} m apart" if spread > self._tolerance else "together"
            return Check("agreed", "failed", f"Off the route in round {last}, and {how}.")
        where = show(tuple(round(each, 3) + 0.0 for each in verdict.value))
        if not self._off_at_the_end <= self._tolerance:
            return Check("agreed", "passed", f"Agreed on {where}.")
        sentence = f"Followed the leaders for {self._route.distance:.3g} m, to {where}."
        return Check("agreed", "passed", sentence)

    def _keeping(self, journey: Journey) -> Check:
        if journey.off_route is None:
            return Check("on_route", "unknown", "No route is known to hold the slots against.")
        metres = f"{round(journey.off_route, 3):g} m"
        route = "the route" if self._has_scenario else "most leaders' route"
        if self._strayed_in is not None:
            sentence = f"Slots strayed from {route} in round {self._strayed_in}, by up to {metres}."
            return Check("on_route", "failed", sentence)
        if self._availability.has_lapsed:
            return Check("on_route", "unknown", self._availability.staleness())
        if self._route.is_in_doubt:
            sentence = (
                f"The true route is in doubt from round {self._route.left_plan_in}: the leaders "
                "left the scenario's, and leapt or did not all say the same."
            )
            return Check("on_route", "unknown", sentence)
        kept = f"No slot strayed more than {metres} from {route}"
        if not self._has_scenario:
            return Check("on_route", "unknown", f"{kept}, but {WHO_IS_HONEST}.")
        return Check("on_route", "passed", f"{kept}.")

    def _arrival(self, verdict: Verdict) -> Check:
        """Of the formation's origin. Wheels, if there are any, are judged on top of this."""
        if verdict.value is None or self._off_at_the_end > self._tolerance:
            return Check("arrived", "failed", "Did not arrive: the fleet did not end on the route.")
        if math.isnan(self._off_at_the_end):
            return Check("arrived", "unknown", "It is not known where the route ended.")
        return self._route.ending()

    def _remarks(self, journey: Journey) -> list[str]:
        found = []
        if (share := journey.in_slot_share) is not None:
            found.append(
                f"The robots were all within {IN_THE_SLOT} m of their slots for "
                f"{int(100 * share)}% of the way."
            )
        if (number := self._route.left_plan_in) is not None and not self._route.is_in_doubt:
            found.append(
                f"From round {number} the leaders left the scenario's route, as after an order or "
                "a stop."
            )
        return found

    def _slots(self, postures: Floats) -> Points:
        x, y, heading, shape = np.moveaxis(postures, 2, 0)
        shapes = np.clip(np.nan_to_num(shape).round(), 0, len(self._offsets) - 1).astype(int)
        offsets = self._offsets[shapes, np.arange(len(self._names))]
        return np.asarray(x + 1j * y + offsets * (np.cos(heading) + 1j * np.sin(heading)))

    def _note_agreement(
        self, rounds: Integers, outputs: Floats, off_route: Floats, is_led: Mask
    ) -> None:
        spreads = metric.spread(outputs[..., :2])
        self._off_route = float(np.fmax.reduce(off_route, initial=self._off_route))
        if self._strayed_in is None and (has_strayed := off_route > self._tolerance).any():
            self._strayed_in = int(rounds[has_strayed][0])
        if self._together_since is None and (together := spreads <= self._tolerance).any():
            self._together_since = int(rounds[together][0])
        _, spread, off = self._end or (0, 0.0, 0.0)
        if len(with_output := np.flatnonzero(~np.isnan(spreads))):
            row = with_output[-1]
            self.posture = Posture(*metric.middle(outputs[row]).tolist())
            spread, self._off_at_the_end = float(spreads[row]), float(off_route[row])
            off = float(np.nan_to_num(off_route[row])) if is_led[row] else 0.0
        self._end = int(rounds[-1]), spread, off
