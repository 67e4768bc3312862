"""Holds a convoy's outputs and bodies against its leaders' route, in constant memory."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Points
from oddic_ros.consensus import metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.protocol.convoy.route import Posture
from oddic_ros.record.checks.availability import Availability, stale_sentences
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Verdict
from oddic_ros.settings import Vector, show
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
    """The route is what most compliant leaders said. Lengths are in metres."""

    key: ClassVar[str] = "journey"
    distance: float
    is_under_way: bool
    # The furthest that a compliant robot's slot ever was from where the route put it.
    off_route: float | None
    # Of the rounds in which the route moved, those with every compliant robot in its slot.
    in_slot_share: float | None
    stale_share: float
    stale_at_the_end: tuple[str, ...]

    def _headline(self, last_round: int | None, spread: float | None, value: Vector | None) -> str:
        if spread is None:
            return f"Stale in round {last_round}: too few neighbours could vouch for the route."
        if value is None:
            return f"Off the route in round {last_round}; the origins are {spread:.3g} m apart."
        where = show(tuple(round(each, 3) + 0.0 for each in value))
        if self.off_route is None:
            return f"Agreed on {where}, with no route from compliant leaders to hold that against."
        ending = ", and still under way" if self.is_under_way else ""
        return f"Followed the leaders for {self.distance:.3g} m, to {where}{ending}."

    def sentences(self, verdict: Verdict, /) -> list[str]:
        found = [self._headline(verdict.last_round, verdict.spread, verdict.value)]
        if self.off_route is not None:
            found.append(
                f"No slot strayed more than {round(self.off_route, 3):g} m from the route."
            )
        if self.in_slot_share is not None:
            found.append(
                f"The robots were all within {IN_THE_SLOT} m of their slots for "
                f"{int(100 * self.in_slot_share)}% of the way."
            )
        return found + stale_sentences(self.stale_share, self.stale_at_the_end)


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
        self._said: tuple[Integers, Floats] = np.empty(0, np.int64), np.empty((0, 4))
        self._last_posture: Floats = np.full((1, 4), np.nan)
        self._distance, self._is_under_way, self._off_route = 0.0, False, math.nan
        self._rounds_under_way = self._rounds_in_slot = 0
        self._end: tuple[int, float, float] | None = None  # round, spread and how far off
        self._together_since: int | None = None

    def observe(self, block: Block) -> Progress:
        block = block.part(np.flatnonzero(~np.isnan(block.states[:, self._judged, 0]).all(axis=1)))
        if not len(block.rounds):
            return Progress(*np.empty((len(Progress._fields), 0)))
        rounds, rows = block.rounds, block.states[:, self._judged]
        if not rounds[0]:
            self._note_start(self._stages.unpack(rows[0]))
        outputs = _as_postures(self._stages.outputs(rows))
        route = self._route(rounds, metric.middle(_as_postures(self._stages.readings(rows))))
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
        self._note_travel(route, worst)
        self._note_agreement(rounds, outputs, off_route)
        x, y, heading, shape = route.T
        return Progress(rounds.astype(float), x, y, heading, shape, off_route, worst)

    def verdict(self) -> Verdict:
        if self._end is None:
            return Verdict("unsettled", missing=self._availability.missing())
        (last_round, spread, off_route), availability = self._end, self._availability
        is_together = (
            availability.have_most_an_output and not max(spread, off_route) > self._tolerance
        )
        journey = Journey(
            self._distance,
            self._is_under_way,
            None if math.isnan(self._off_route) else self._off_route,
            self._rounds_in_slot / self._rounds_under_way if self._rounds_under_way else None,
            availability.stale_share,
            availability.stale(),
        )
        return Verdict(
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

    def _note_start(self, stages: Floats) -> None:
        """In round 0, a leader's stages are as if it had been reading the route all along."""
        of_leaders = np.where(np.isnan(stages[:, :1]), np.nan, stages)[:, :0:-1].swapaxes(0, 1)
        self._said = np.arange(-self._stages.lag, 0), metric.middle(_as_postures(of_leaders))

    def _route(self, rounds: Integers, readings: Floats) -> Floats:
        """What the leaders read `lag` rounds before each of these."""
        known, said = np.concatenate([self._said[0], rounds]), np.vstack([self._said[1], readings])
        self._said = known[-self._stages.lag :], said[-self._stages.lag :]
        rows = np.searchsorted(known, sources := rounds - self._stages.lag)
        return np.where((known[rows] == sources)[:, np.newaxis], said[rows], np.nan)

    def _slots(self, postures: Floats) -> Points:
        x, y, heading, shape = np.moveaxis(postures, 2, 0)
        shapes = np.clip(np.nan_to_num(shape).round(), 0, len(self._offsets) - 1).astype(int)
        offsets = self._offsets[shapes, np.arange(len(self._names))]
        return np.asarray(x + 1j * y + offsets * (np.cos(heading) + 1j * np.sin(heading)))

    def _note_travel(self, route: Floats, errors: Floats) -> None:
        if not (is_known := ~np.isnan(route[:, 0])).any():
            return
        known = np.vstack([self._last_posture, route[is_known]])
        steps, self._last_posture = np.nan_to_num(np.diff(known, axis=0)), known[-1:]
        moves = np.asarray(steps[:, :3].any(axis=1))
        self._distance += float(np.hypot(steps[:, 0], steps[:, 1]).sum())
        self._is_under_way = bool(moves[-1])
        self._rounds_under_way += int((~np.isnan(errors[is_known][moves])).sum())
        self._rounds_in_slot += int((errors[is_known][moves] <= IN_THE_SLOT).sum())

    def _note_agreement(self, rounds: Integers, outputs: Floats, off_route: Floats) -> None:
        spreads = metric.spread(outputs[..., :2])
        self._off_route = float(np.fmax.reduce(off_route, initial=self._off_route))
        if self._together_since is None and (together := spreads <= self._tolerance).any():
            self._together_since = int(rounds[together][0])
        _, spread, off = self._end or (0, 0.0, 0.0)
        if len(with_output := np.flatnonzero(~np.isnan(spreads))):
            row = with_output[-1]
            self.posture = Posture(*metric.middle(outputs[row]).tolist())
            spread, off = float(spreads[row]), float(np.nan_to_num(off_route[row]))
        self._end = int(rounds[-1]), spread, off


def _as_postures(values: Floats) -> Floats:
    """A formation that has neither heading nor shape has zero for both."""
    return values if values.shape[-1] == 4 else np.concatenate([values, 0 * values], axis=-1)
