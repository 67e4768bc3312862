"""A convoy in lock-step: `protocol/convoy/guide.py`, for all robots at once.

Each leader has the navigator that it has on a robot. A plan is known by its number in a list.
"""

from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.protocol.convoy.course import course_after
from oddic_ros.protocol.convoy.navigator import Navigator
from oddic_ros.protocol.convoy.plan import Plan, elected
from oddic_ros.protocol.convoy.settings import Convoy
from oddic_ros.protocol.links import LinkState
from oddic_ros.scenario.members import briefing_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.inputs import Inputs
from oddic_ros.simulation.links import LinkTable
from oddic_ros.simulation.wheels import Wheels


class Leaders(Inputs):
    def __init__(self, scenarios: Sequence[Scenario], convoy: Convoy, table: LinkTable) -> None:
        super().__init__(scenarios)
        self._convoy, self._table = convoy, table
        self._seconds = self._scenario.timing.seconds_a_round
        robots = list(enumerate((each, name) for each in scenarios for name in each.robots))
        self._navigators = {
            robot: Navigator(convoy, briefing, self._seconds)
            for robot, member in robots
            if (briefing := briefing_of(*member))
        }
        self._disruptions = {
            robot: each.disruptors[name]
            for robot, (each, name) in robots
            if name in each.disruptors
        }
        self._plans = [Plan()]
        self._adopted, self._votes = np.zeros((2, len(robots)), dtype=np.int64)
        self._kept_votes = np.zeros(len(table.senders), dtype=np.int64)

    def first(self) -> Floats:
        values = np.full((len(self._initial), *self._convoy.stages.shape), np.nan)
        for robot, navigator in self._navigators.items():
            values[robot] = navigator.first_stages()
        self._stand_in(values)
        return values

    def add(self, number: int, values: Floats, used: Mask, links: LinkState | None, /) -> None:
        if len(self._plans) > 1:
            self._elect(used, links)
        self._votes, values[:, 0] = self._adopted.copy(), np.nan
        for robot, navigator in self._navigators.items():
            if proposal := navigator.proposal(number):
                self._votes[robot] = self._number_of(proposal)
            values[robot, 0] = navigator.reading(number)
            if not self._table.in_degrees[robot] and not self._is_lying(robot, number):
                values[robot, -1] = navigator.value_in(number)
        for robot in self._disruptions:
            if self._votes[robot] and self._is_lying(robot, number):
                self._votes[robot] = 0
        if number < self._convoy.lag:
            self._stand_in(values)

    def steer(self, wheels: Wheels, earlier: Floats, values: Floats, robots: Mask, /) -> None:
        for robot, navigator in self._navigators.items():
            navigator.is_stopped = wheels.holds_the_fleet(robot)
        for robot in np.flatnonzero(robots).tolist():
            before, after = earlier[robot].ravel().tolist(), values[robot].ravel().tolist()
            wheels.follow(robot, course_after(before, after, values.shape[-1], self._seconds))

    def _elect(self, used: Mask, links: LinkState | None) -> None:
        table, votes = self._table, self._votes[self._table.senders]
        if links:
            self._kept_votes = np.where(links.age == 0, votes, self._kept_votes)
            votes = self._kept_votes * (used & (links.age < np.inf))
        # Only a vote for another plan than its own can change a robot's mind.
        is_news = (votes > 0) & (votes != self._adopted[table.listeners])
        has_news = (table.per_listener(is_news) > 0) | (self._votes != self._adopted)
        for robot in np.flatnonzero(has_news).tolist():
            heard = votes[slice(*np.searchsorted(table.listeners, [robot, robot + 1]))]
            plans = (self._plans[each] for each in (self._votes[robot], *heard))
            standing = self._plans[self._adopted[robot]]
            if (plan := elected(plans, standing, self._convoy.max_faults)) != standing:
                self._adopted[robot] = self._number_of(plan)
                if robot in self._navigators:
                    self._navigators[robot].adopt(plan)

    def _number_of(self, plan: Plan) -> int:
        if plan not in self._plans:
            self._plans.append(plan)
        return self._plans.index(plan)

    def _is_lying(self, robot: int, number: int) -> bool:
        return robot in self._disruptions and self._disruptions[robot].acts_in(number)

    def _stand_in(self, values: Floats) -> None:
        """Until it has heard of the route, a robot's output is where it stands."""
        waiting = np.isnan(values[:, -1, 0])
        values[waiting, -1] = 0.0
        values[waiting, -1, :2] = self._initial[waiting]
