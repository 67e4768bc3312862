"""The returns of the latest scan, and those of earlier ones that it could not have seen.

- A point is forgotten once a beam passes through it. A beam with no return must do so several
  times, as it may have been lost.
- One that is hidden or out of view is kept for a while.
- One that is nearer than `range_min` is kept for as long as it is, and so is one that was about
  to come that near when it vanished with nothing in sight behind it.
"""

import math

import numpy as np

from oddic_ros.arrays import Integers, Mask, Points
from oddic_ros.motion.scan.view import BEAMS, View, least_around

_NOISE = 0.06
_MISSES_TO_FORGET = 3
_SECONDS_KEPT = 30.0
# A peer will have driven on.
_SECONDS_KEPT_OF_A_PEER = 1.0
FURTHEST = 4.0
_MOST_POINTS = 800
_METRES_A_CELL = 0.05
# A thing is lost from sight this many metres outside range_min.
_BLIND_MARGIN = 0.02
# The metres that a thing may come nearer by between two scans, and by how much it may speed up.
_SHORTEST_STEP = 0.035
_LONGEST_STEP = 0.4
_SPEEDING_UP = 1.5
# The metres that a thing at rest may come nearer by.
_SUDDEN_STEP = 0.13
_MOST_BLUR = 0.1
_DEPTHS = 3


class Returns:
    def __init__(self, keep_clear: float) -> None:
        self._keep_clear = keep_clear
        self.forget()

    def forget(self) -> None:
        self.points: Points = np.empty(0, dtype=complex)
        self.is_of_a_peer: Mask = np.empty(0, dtype=bool)
        self._expiry, self._misses = np.empty(0), np.empty(0)
        # Which of the latest scan's points will be too near to see in the next, and which may be.
        self._is_closing_in = self._is_within_a_step = np.empty(0, dtype=bool)

    def add(self, view: View, peers: Points, peer_radius: float) -> Points:
        """Returns those of the view's points that are not a peer's."""
        beams, ranges = view.locate(self.points)
        found, blind = view.ranges[beams], view.range_min + _BLIND_MARGIN
        has_no_return, is_blind = found == math.inf, ranges < blind
        if (self._is_closing_in | self._is_within_a_step).any():
            is_blind |= self._bring_in(view, beams, is_blind)
        # A beam that only grazes a thing would wipe out its outline as the robot goes round it.
        is_grazed = (found > ranges + _NOISE) & (
            least_around(view.ranges, 2)[beams] < ranges + _NOISE
        )
        self._misses += has_no_return & ~(is_blind | is_grazed) & (ranges < view.range_max)
        is_kept = (found < ranges - _NOISE) | (has_no_return & (self._misses < _MISSES_TO_FORGET))
        is_kept |= is_grazed | (is_blind & (found <= view.range_min))
        is_kept &= is_blind | ((self._expiry > view.time) & (ranges < FURTHEST))
        kept = self._thinned(is_kept)

        hits = np.flatnonzero((view.ranges > 0) & (view.ranges < FURTHEST))
        fresh, reached = view.points(hits), view.ranges[hits]
        is_a_peer = (np.abs(fresh - peers[:, np.newaxis]) < peer_radius).any(axis=0)
        before = np.full(BEAMS, math.inf)
        before[beams] = ranges
        step, is_sharp = before[hits] - reached, view.blur < _MOST_BLUR
        self._is_closing_in = (step > _SHORTEST_STEP) & (step < _LONGEST_STEP) & is_sharp
        self._is_closing_in &= reached - _SPEEDING_UP * step < blind
        self._is_within_a_step = (reached < blind + _SUDDEN_STEP) & ~is_a_peer & is_sharp

        expiry = view.time + np.where(is_a_peer, _SECONDS_KEPT_OF_A_PEER, _SECONDS_KEPT)
        # A lidar that says when something is too near will say so again.
        expiry[reached <= view.range_min] = -math.inf
        self.points = np.concatenate([self.points[kept], fresh])
        self.is_of_a_peer = np.concatenate([self.is_of_a_peer[kept], is_a_peer])
        self._expiry = np.concatenate([self._expiry[kept], expiry])
        self._misses = np.concatenate([self._misses[kept], np.zeros(len(fresh))])
        return np.asarray(fresh[~is_a_peer])

    def _bring_in(self, view: View, beams: Integers, is_blind: Mask) -> Mask:
        """What was about to be too near to see, and has vanished, may be anywhere that near."""
        latest = slice(-len(self._is_closing_in), None)
        is_gone, is_all_gone = (
            least_around(view.ranges, n)[beams[latest]] == math.inf for n in (3, 10)
        )
        has_vanished = np.zeros(len(beams), dtype=bool)
        has_vanished[latest] = (self._is_closing_in & is_gone) | (
            self._is_within_a_step & is_all_gone
        )
        has_vanished &= ~is_blind
        offsets = self.points[has_vanished] - view.pose.point
        depths = np.linspace(min(self._keep_clear, view.range_min), view.range_min, _DEPTHS)
        ranges = np.resize(depths, len(offsets))
        self.points[has_vanished] = view.pose.point + offsets / np.abs(offsets) * ranges
        return has_vanished

    def _thinned(self, is_kept: Mask) -> Integers:
        """Their places. If there are many, only that of the latest in each cell."""
        kept = np.flatnonzero(is_kept & (self._expiry > -math.inf))
        if len(kept) > _MOST_POINTS:
            cells = np.round(self.points[kept[::-1]] / _METRES_A_CELL)
            kept = np.sort(kept[::-1][np.unique(cells, return_index=True)[1]])
        return kept
