"""What a robot remembers of one in-neighbour. Nothing the neighbour sends can make it grow
beyond `WINDOW` values."""

import math
from collections import Counter
from dataclasses import dataclass, field

from oddic_ros.protocol.messages import Fault, State
from oddic_ros.protocol.patience import Patience
from oddic_ros.protocol.quota import Quota
from oddic_ros.protocol.timing import WINDOW, Timing

# However fast the rounds go, a neighbour may send this many messages for each.
_MESSAGES_A_ROUND = 4


@dataclass
class Tally:
    """Running counts for one neighbour."""

    heard: int = 0  # sound messages
    late: int = 0  # those that came after their round was over
    missed: int = 0  # rounds that ended without its value
    filtered: int = 0  # rounds in which the rule left its value out
    faults: Counter[Fault] = field(default_factory=Counter)


class Neighbour:
    def __init__(self, timing: Timing, minority: int) -> None:
        self.tally = Tally()
        self.quota = Quota()
        self.was_filtered = False
        self.latest = State(-1, ())
        self.absent_from = -math.inf
        self._forgotten_from = math.inf
        self._memory = timing.memory
        self.patience = Patience(timing, minority)
        self._silence = timing.silence
        self._arrivals: dict[int, tuple[State, float]] = {}

    def accept(self, state: State, own_round: int, now: float) -> bool:
        """False if it has given another value for that round."""
        number, latest = state.round, self.latest.round
        arrival = self._arrivals.get(number)
        if arrival is not None and arrival[0] != state:
            return False
        if number == latest and state.value != self.latest.value:
            return False
        self.tally.heard += 1
        if number < own_round:
            self.tally.late += number != latest
        elif arrival is None and number < own_round + WINDOW:
            self._arrivals[number] = (state, now)
        # After a silence, a lower round means that the neighbour has started again.
        if number >= latest or now >= self.absent_from:
            self.latest = state
            self.absent_from = now + self._silence
            self._forgotten_from = now + self._memory
        return True

    def expect(self, now: float) -> None:
        """Its silence counts from now."""
        self._forgotten_from = now + self._memory

    def counts(self, round_number: int, now: float) -> bool:
        return now < self._forgotten_from or round_number in self._arrivals

    def is_awaited(self, round_number: int) -> bool:
        """Whether its value for this round may still come."""
        return self.latest.round < round_number and round_number not in self._arrivals

    def has(self, round_number: int) -> bool:
        return round_number in self._arrivals

    def take(self, round_number: int) -> tuple[State, float] | None:
        """Hand over this round's state and the time at which it came."""
        self.quota.grant(_MESSAGES_A_ROUND)
        return self._arrivals.pop(round_number, None)

    def skip_to(self, round_number: int) -> None:
        kept = range(round_number, round_number + WINDOW)
        self._arrivals = {r: arrival for r, arrival in self._arrivals.items() if r in kept}
