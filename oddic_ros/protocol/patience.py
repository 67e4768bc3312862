"""How much longer a robot will wait for one neighbour that is late.

Lateness spends patience, and every round earns a little back. So however a neighbour times its
messages, it costs one deadline and a few rounds, and then only a small share of the time.
"""

from oddic_ros.protocol.timing import ROUNDS_IN_STEP, Timing

# The share of time that all late neighbours together can cost in the long run.
_LATENESS_BUDGET = 0.1
_ROUNDS_BEFORE_A_CHANCE = 10
# The first may be spent on a robot that has just died. Each listener gives its own, and the fleet
# waits for them all, so any more must come ever more rarely.
_PROMPT_CHANCES = 2
_BACK_OFF = 8


class Patience:
    def __init__(self, timing: Timing, minority: int) -> None:
        self.seconds = self._most = timing.deadline
        self._grace = timing.grace
        self._refill = _LATENESS_BUDGET * timing.grace / max(minority, 1)
        # What missed rounds have earned. It is kept until it is enough to wait for a whole round.
        self._saved = self._most_saved = min(ROUNDS_IN_STEP * timing.grace, timing.deadline)
        self._rounds_trailed = self._chances = 0

    def settle(self, lateness: float) -> None:
        """A late round earns too, since a neighbour with a slower clock is late in every one."""
        self.seconds = max(min(self.seconds + self._refill - lateness, self._most), 0.0)
        if self.seconds == self._most:
            self._saved, self._rounds_trailed, self._chances = self._most_saved, 0, 0

    def give_up(self, rounds_behind: int) -> None:
        """A neighbour that has returned may trail for ever, unless it is waited for once."""
        self.seconds = 0.0
        self._saved = min(self._saved + self._refill, self._most_saved)
        if rounds_behind > ROUNDS_IN_STEP:
            return
        self._rounds_trailed += 1
        chance = min((rounds_behind + 1) * self._grace, self._most_saved)
        rounds = _ROUNDS_BEFORE_A_CHANCE * _BACK_OFF ** max(self._chances + 1 - _PROMPT_CHANCES, 0)
        if self._rounds_trailed >= rounds and self._saved >= chance:
            self._chances += 1
            self.seconds, self._saved, self._rounds_trailed = chance, self._saved - chance, 0
