"""Emergency stops, and how they spread.

- A stop holds until it is lifted at this robot. Nothing that another driver says can lift it.
- Each press of the fleet's stop has a token, which every driver that obeys it passes on. A token
  is obeyed once, so those still passing it on do not undo a release.
"""

import math
from collections.abc import Collection
from enum import Enum

_TOKENS_KEPT = 4096
# A press just before a release may still be on its way through other drivers.
_SECONDS_DEAF_AFTER_A_RELEASE = 0.5


class Stop(Enum):
    FLEET = "fleet"
    ROBOT = "robot"
    OPERATOR = "operator"


class Stops:
    def __init__(self, held: Collection[Stop] = (), token: str = "") -> None:
        self.held = set(held)
        self.token = token
        self._obeyed = dict.fromkeys([token])
        self._deaf_until = -math.inf

    @property
    def hold_the_fleet(self) -> bool:
        return bool(self.held - {Stop.ROBOT})

    def press(self, stop: Stop, token: str) -> None:
        """`token` must be one that no press has had before."""
        self.held.add(stop)
        if stop is Stop.FLEET:
            self.token = token
            self._obeyed[token] = None
            if len(self._obeyed) > _TOKENS_KEPT:
                del self._obeyed[next(iter(self._obeyed))]

    def hear_relay(self, token: str, now: float) -> None:
        if token and token not in self._obeyed and now >= self._deaf_until:
            self.press(Stop.FLEET, token)

    def lift(self, stop: Stop, now: float) -> None:
        if stop is Stop.FLEET and stop in self.held:
            self.token, self._deaf_until = "", now + _SECONDS_DEAF_AFTER_A_RELEASE
        self.held.discard(stop)
