"""Which point a robot should make for next.

It goes straight while it can, and otherwise searches for a path. It tries another where it gets
stuck. Where there is no way, it goes as near to its slot as it can, and says why.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Points
from oddic_ros.motion.obstacles import distances_to_segments
from oddic_ros.motion.planning.search import TIGHT, WIDE, Floor, Path, Search, cell_width
from oddic_ros.motion.settings import IN_THE_SLOT, PULSE_LOST, Driving

SLOT_TAKEN = "its slot is taken by an obstacle"
NO_WAY = "there is no way to its slot"
_SECONDS_A_LOOK = 0.19
_SECONDS_A_PLAN = 1.1
_SECONDS_A_JAM_IS_AVOIDED = 45.0
# In cells: the least distance to aim at, so as not to brake for each bend.
_LEAST_AIM = 8
_NEAR_ENOUGH = 3
# In cells: how far ahead of a moving slot to look for an obstacle, and for its far side.
_FORESIGHT = 6
_STEPS_AHEAD = np.arange(0, 36, 2)
# In separations: with no obstacle this near, the steering deals with peers by itself.
_OPEN_FLOOR = 3


class Way(NamedTuple):
    # None if the robot can go straight to its slot.
    via: complex | None = None
    # Why `via` is as far as it can go.
    problem: str = ""


class Planner:
    def __init__(self, driving: Driving) -> None:
        self.way = Way()
        # An obstacle is between the robot and its slot. Any other detour is made for peers.
        self.is_avoiding = False
        self._driving, self._cell = driving, cell_width(driving)
        self._looked_at = self._planned_at = self._moved_at = -math.inf
        self._bend = self._moved_to = 0j
        self._jams: dict[complex, float] = {}

    def is_due(self, now: float) -> bool:
        return now >= self._looked_at + _SECONDS_A_LOOK

    def update(
        self,
        here: complex,
        slot: complex,
        drift: complex,
        things: Points,
        still_peers: Sequence[complex],
        now: float,
        *,
        is_held_up: bool,
    ) -> None:
        """The slot moves at `drift`. `things` are the points of obstacles."""
        was_halted, self._looked_at = now > self._looked_at + PULSE_LOST, now
        goal = self._beyond_obstacles(slot, drift, things) if drift and len(things) else slot
        if not (len(things) or is_held_up) or (goal == slot and abs(goal - here) <= IN_THE_SLOT):
            self.way, self.is_avoiding, self._moved_at = Way(), False, now
            return
        is_open = _distance(things, here) > _OPEN_FLOOR * self._driving.keep_apart
        self._note_jam(here, goal, now, is_free=was_halted or is_open)
        if is_open and is_held_up:
            # The steering has had its chance to get through between the peers.
            is_open = False
            ahead = here + _direction(goal - here) * self._driving.keep_apart
            self._jams = self._jams or {ahead: now}
        floor = Floor(things, np.array(still_peers), np.array([*self._jams]))
        # A scan's noise must not have it change its mind.
        allowance = IN_THE_SLOT * (0.3 if self.way.problem else 0.6)
        is_taken = _distance(things, goal) < self._driving.keep_clear - allowance
        berth = self._driving.keep_clear + (WIDE + TIGHT) / 2
        is_clear = not is_taken and _is_clear(here, goal, things, berth)
        self.is_avoiding = not is_clear or goal != slot
        if is_clear and self._is_straight(here, goal, floor, is_open=is_open):
            self.way = Way(None if goal == slot else goal)
        elif self._needs_a_plan(here, things, now):
            self._planned_at = now
            facing = 0j if self.way.problem else _direction((self.way.via or here) - here)
            path = Search(self._driving, here, facing, goal, is_taken=is_taken).best(floor)
            self.way = self._follow(path, here, goal, SLOT_TAKEN if is_taken else NO_WAY)

    def _beyond_obstacles(self, slot: complex, drift: complex, things: Points) -> complex:
        """Where a moving slot will come out of what it is about to pass through."""
        ahead = slot + _direction(drift) * self._cell * _STEPS_AHEAD
        room = self._driving.keep_clear + TIGHT
        near = things[distances_to_segments(things - slot, ahead[-1] - slot) < room]
        is_free = np.asarray((np.abs(near - ahead[:, np.newaxis]) >= room).all(axis=1))
        if is_free[_STEPS_AHEAD <= _FORESIGHT].all():
            return slot
        is_free[: is_free.argmin()] = False
        return complex(ahead[is_free.argmax()])

    def _note_jam(self, here: complex, goal: complex, now: float, *, is_free: bool) -> None:
        driving, aim = self._driving, (self.way.via or goal) - here
        if is_free or abs(aim) < driving.keep_apart or abs(here - self._moved_to) > self._cell:
            self._moved_at, self._moved_to = now, here
        elif now > self._moved_at + 2 * (math.pi / driving.max_turn_rate + 2 * driving.lag + 1):
            self._moved_at, self._planned_at = now, -math.inf
            self._jams[here + _direction(aim) * driving.keep_apart] = now
        self._jams = {
            jam: at for jam, at in self._jams.items() if now < at + _SECONDS_A_JAM_IS_AVOIDED
        }

    def _is_straight(self, here: complex, goal: complex, floor: Floor, *, is_open: bool) -> bool:
        driving = self._driving
        return _is_clear(here, goal, floor.jams, driving.keep_clear) and (
            is_open or _is_clear(here, goal, floor.still_peers, driving.keep_apart)
        )

    def _needs_a_plan(self, here: complex, things: Points, now: float) -> bool:
        if self.way.via is None or now >= self._planned_at + _SECONDS_A_PLAN:
            return True
        if self.way.problem:
            return False
        is_at_the_bend = abs(self._bend - here) < 1.5 * self._cell
        return is_at_the_bend or not _is_clear(here, self._bend, things, self._driving.keep_clear)

    def _follow(self, path: Path, here: complex, goal: complex, problem: str) -> Way:
        self._bend = path.bend
        if not path.gets_there:
            # Once it is about as near as it can get, it stays, rather than hunt for a better spot.
            spot = self.way.via if self.way.problem and self.way.via is not None else here
            slack = _NEAR_ENOUGH * self._cell * (2 if self.way.problem else 1)
            if (
                abs(spot - goal)
                < max(abs(path.end - goal), self._driving.keep_clear + TIGHT) + slack
            ):
                return Way(spot, problem)
        if abs(path.bend - goal) < self._cell:
            return Way(goal)
        return Way(
            here
            + _direction(path.bend - here) * max(abs(path.bend - here), _LEAST_AIM * self._cell)
        )


def _distance(points: Points, point: complex) -> float:
    return float(np.abs(points - point).min(initial=math.inf))


def _direction(offset: complex) -> complex:
    return offset and offset / abs(offset)


def _is_clear(start: complex, end: complex, points: Points, room: float) -> bool:
    """A point does not count if the line comes no nearer to it than one of its ends is."""
    if not len(points):
        return True
    passing = distances_to_segments(points - start, end - start)
    near = points[is_near := passing < room]
    at_the_ends = np.minimum(np.abs(near - start), np.abs(near - end))
    return not (passing[is_near] < at_the_ends - 0.01).any()
