"""The route that a convoy's scenario gives: its waypoints, and the orders that it scripts."""

from dataclasses import replace

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.protocol.convoy.navigator import Navigator
from oddic_ros.scenario.leaders import Leaders
from oddic_ros.scenario.model import Scenario

# So many turns after the last order, every order has been adopted.
_TURNS_TO_ADOPT = 20


class PlannedRoute:
    """Ask it for the rounds in order."""

    def __init__(self, scenario: Scenario, leaders: Leaders) -> None:
        # An order counts if it reaches enough leaders to be voted for.
        orders = [
            replace(each, robots=())
            for each in leaders.orders
            if len(each.robots or leaders.robots) > leaders.max_faults
        ]
        voted = replace(leaders, orders=tuple(orders))
        briefing = voted.briefing(leaders.robots[0], None, scenario.in_neighbours)
        seconds, self._lag = scenario.timing.seconds_a_round, leaders.lag
        self._navigator = Navigator(leaders.convoy, briefing, seconds)
        self._width = leaders.convoy.stages.dimension
        last_order = max((each.at / seconds for each in orders), default=-np.inf)
        self._next_turn, self._last_turn = 0, last_order + _TURNS_TO_ADOPT * leaders.lag
        # The most that any route, under any orders, moves in a round.
        self.stride = leaders.speed * seconds

    def at(self, rounds: Integers) -> Floats:
        return np.array([self._value_in(each) for each in rounds.tolist()]).reshape(-1, self._width)

    def metres_left(self, round_number: int) -> float | None:
        """None once the route has ended."""
        return self._navigator.metres_left(round_number)

    def _value_in(self, round_number: int) -> tuple[float, ...]:
        while self._next_turn <= min(round_number, self._last_turn):
            if plan := self._navigator.proposal(self._next_turn):
                self._navigator.adopt(plan)
            self._next_turn += self._lag
        return self._navigator.value_in(round_number)
