"""Whether the compliant robots stayed within the range of their initial values."""

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle, metric
from oddic_ros.record.roster import Roster
from oddic_ros.record.verdict import Check

WHO_IS_HONEST = "without the scenario it is not known who was honest; pass --scenario"


class InitialRange:
    def __init__(self, roster: Roster) -> None:
        self.left_in: int | None = None
        self._roster = roster
        shape = (len(roster.judged), roster.messages.dimension)
        described = roster.scenario.known_initial(roster.judged) if roster.scenario else None
        # By a later round, liars may have moved a robot. So the scenario's value comes first.
        self._initial = np.full(shape, np.nan) if described is None else described.reshape(shape)
        self._is_known = described is not None

    def observe(self, rounds: Integers, states: Floats) -> None:
        is_seen = ~np.isnan(states[:, :, 0])
        if not rounds[0]:
            self._initial[is_seen[0]] = states[0, is_seen[0]]
            self._is_known |= 2 * is_seen[0].sum() > len(self._initial)
        # A robot that joins late brings its own initial value, which widens the range.
        firsts = states[is_seen.argmax(axis=0), np.arange(states.shape[1])]
        np.copyto(self._initial, firsts, where=np.isnan(self._initial))
        angles = self._roster.angles
        is_outside = metric.outside(states, circle.wrapped(self._initial, angles), angles)
        if self.left_in is None and is_outside.any():
            self.left_in = int(rounds[is_outside.any(axis=1)][0])

    def check(self) -> Check:
        if not self._is_known:
            return Check("in_range", "unknown", "Round 0 was missed, so the range is not known.")
        return range_check(self._roster, "initial values", self.left_in)


def range_check(roster: Roster, of: str, left_in: int | None) -> Check:
    if left_in is not None:
        who = "An honest robot" if roster.scenario else "A robot that is no suspect"
        whose = "the honest" if roster.scenario else "such robots'"
        return Check(
            "in_range", "failed", f"{who} left the range of {whose} {of} in round {left_in}."
        )
    if not roster.scenario:
        sentence = f"The robots that are no suspects kept within their {of}, but {WHO_IS_HONEST}."
        return Check("in_range", "unknown", sentence)
    sentence = f"The honest robots stayed within the range of their {of}."
    return Check("in_range", "passed", sentence, is_routine=True)
