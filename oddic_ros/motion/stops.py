"""Emergency stops, how they spread, and which release may lift them.

- A stop holds until it is lifted at this robot. Nothing that another driver says can lift it.
- A release lifts only what was pressed before it. In a tie, the stop wins.
- Each press has a token. Every driver that obeys the fleet's stop passes its token on, and a token
  is obeyed once, so those still passing it on do not undo a release.

Time here is real, steady time, because an operator's orders do not pause with a simulator.
"""

import math
from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

_TOKENS_KEPT = 4096
# A press just before a release may still be on its way through other drivers.
_SECONDS_DEAF_AFTER_A_RELEASE = 0.5
# Messages from two senders may overtake each other by this much.
_SECONDS_OF_A_TIE = 0.3
# A press that is older when it is first heard was made while this robot was out of touch.
_SECONDS_OF_NEWS = 1.0


class Stop(Enum):
    FLEET = "fleet"
    ROBOT = "robot"
    OPERATOR = "operator"


class Notice(NamedTuple):
    """A press as a driver tells of it. Robots share no clock, so it has an age and no time."""

    stop: Stop
    token: str
    age: float


class _Press(NamedTuple):
    token: str
    first_at: float
    last_at: float
    # The robot was in touch when this stop began, so it knew who had latched anything by then.
    is_witnessed: bool


class Stops:
    def __init__(self) -> None:
        self.held: dict[Stop, _Press] = {}
        self._obeyed: dict[str, None] = {}
        self._deaf_until = -math.inf

    @property
    def hold_the_fleet(self) -> bool:
        return bool(self.held.keys() - {Stop.ROBOT})

    def notices(self, now: float) -> tuple[Notice, ...]:
        return tuple(Notice(stop, it.token, now - it.last_at) for stop, it in self.held.items())

    def press(self, stop: Stop, token: str, at: float, *, is_witnessed: bool = True) -> None:
        """`token` must be one that no press has had before."""
        before = self.held.get(stop, _Press(token, at, at, is_witnessed))
        self.held[stop] = before._replace(token=token, last_at=max(at, before.last_at))
        if stop is Stop.FLEET:
            self._obeyed[token] = None
            if len(self._obeyed) > _TOKENS_KEPT:
                del self._obeyed[next(iter(self._obeyed))]

    def hear_relay(self, notices: Collection[Notice], now: float) -> None:
        for stop, token, age in notices:
            if stop is Stop.FLEET and token not in self._obeyed and now >= self._deaf_until:
                self.press(stop, token, now - age, is_witnessed=age < _SECONDS_OF_NEWS)

    def came_before(self, stop: Stop, heard_at: float, *, is_in_order: bool = False) -> bool:
        """Whether the stop is surely older than a release that was sent just before `heard_at`."""
        press, tie = self.held[stop], 0.0 if is_in_order else _SECONDS_OF_A_TIE
        return press.last_at <= heard_at and press.first_at + tie < heard_at

    def came_before_publisher(self, stop: Stop, found_at: float) -> bool:
        """Whether it is surely older than anything latched by a publisher first found then."""
        return self.held[stop].is_witnessed and self.came_before(stop, found_at)

    def lift(self, stop: Stop, now: float) -> None:
        if self.held.pop(stop, None) and stop is Stop.FLEET:
            self._deaf_until = now + _SECONDS_DEAF_AFTER_A_RELEASE

    def lift_presses(self, tokens: Collection[str], now: float) -> None:
        """A stop that has been pressed again has another token, and stays."""
        for stop in [stop for stop, press in self.held.items() if press.token in tokens]:
            self.lift(stop, now)
