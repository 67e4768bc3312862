"""How much longer a robot will wait for one neighbour that is late.

Lateness spends patience and punctuality earns it back, slowly. So however a neighbour times its
messages, it costs one deadline and then only a small share of the time.
"""

from oddic_ros.protocol.timing import ROUNDS_IN_STEP, Timing

# The share of time that all late neighbours together can cost in the long run.
_LATENESS_BUDGET = 0.1
_FIRST_CHANCE_AFTER = 10
_BACK_OFF = 8


class Patience:
    def __init__(self, timing: Timing, minority: int) -> None:
        self.seconds = self._most = timing.deadline
        self._refill = _LATENESS_BUDGET * timing.grace / max(minority, 1)
        self._chance = min(ROUNDS_IN_STEP * timing.grace, timing.deadline)
        self._rounds_trailed = 0
        self._next_chance = _FIRST_CHANCE_AFTER

    def earn(self) -> None:
        self.seconds += self._refill
        if self.seconds >= self._most:
            self.seconds = self._most
            self._rounds_trailed, self._next_chance = 0, _FIRST_CHANCE_AFTER

    def spend(self, seconds: float) -> None:
        self.seconds = max(self.seconds - seconds, 0.0)

    def give_up(self, *, is_just_behind: bool) -> None:
        """A neighbour that has returned may trail for ever unless it is waited for once.

        It gets that chance, but ever more rarely.
        """
        self.seconds = 0.0
        self._rounds_trailed += is_just_behind
        if self._rounds_trailed >= self._next_chance:
            self.seconds = self._chance
            self._next_chance *= _BACK_OFF
