"""The synchronous algorithm for a fleet whose robots do not always hear the same neighbours.

Each robot steps by the nodes' own code, which is far slower than stepping many at once.
"""

from collections.abc import Iterator

import numpy as np

from oddic_ros.consensus.circle import wrapped_vector
from oddic_ros.plugins.blame import PluginError
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import State
from oddic_ros.scenario.members import heard_by, role_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import Vector
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.feedback import Feedback
from oddic_ros.simulation.lockstep import last_round

_STEPS_A_BLOCK = 500


class _Fleet:
    def __init__(self, scenario: Scenario, feedback: Feedback | None) -> None:
        names, column = scenario.robots, {name: i for i, name in enumerate(scenario.robots)}
        members = [
            Member(
                initial=wrapped_vector(scenario.initial[name], scenario.angles),
                in_neighbours=heard_by(scenario, name),
                angles=scenario.angles,
            )
            for name in names
        ]
        self._timing, self._feedback = scenario.timing, feedback
        self._roles = [role_of(scenario, *each) for each in zip(names, members, strict=True)]
        self._heard = [[column[name] for name in member.in_neighbours] for member in members]
        self._liars = {column[name]: liar for name, liar in scenario.disruptors.items()}
        # A liar that listens answers the compliant values of the same round.
        self._order = sorted(range(len(names)), key=self._liars.__contains__)
        self._own = [
            role.payload.first(role.payload.proposing(member.initial), 0.0) or ()
            for role, member in zip(self._roles, members, strict=True)
        ]
        self._published: list[State | None] = []
        self._last_heard = [0] * len(names)

    def play(self, number: int) -> list[State | None]:
        now, published = number * self._timing.seconds_a_round, list(self._published)
        published = published or [None] * len(self._roles)
        for robot in self._order:
            if number:
                self._own[robot] = self._step(robot, number, published, now)
            is_silent = robot in self._liars and self._liars[robot].is_silent_in(number)
            published[robot] = None if is_silent else State(number, self._own[robot])
        self._published = published
        if self._feedback:
            self._feedback.drive_until(now)
        for robot, (role, state) in enumerate(zip(self._roles, published, strict=True)):
            if state:
                self._last_heard[robot] = number
            if self._feedback:
                self._feedback.inform(robot, role)
                if state:
                    self._feedback.aim(robot, role, state.value, now)
        return published

    def _step(self, robot: int, number: int, newest: list[State | None], now: float) -> Vector:
        role, senders, before = self._roles[robot], self._heard[robot], number - 1
        heard = [self._published[each] for each in senders[: role.in_degree]]
        watched = (newest[each] for each in senders[role.in_degree :])
        heard += [state and State(before, state.value) for state in watched]
        memory = self._timing.memory_in_rounds
        remembered = [before - self._last_heard[each] < memory for each in senders]
        return role.step(State(before, self._own[robot]), number, heard, remembered, now)[0]


def stream(scenario: Scenario, feedback: Feedback | None) -> Iterator[Block]:
    fleet, robots, last = _Fleet(scenario, feedback), len(scenario.robots), last_round(scenario)
    width = scenario.stages.width if scenario.stages else scenario.dimension
    size = max(_STEPS_A_BLOCK // robots, 1)
    for first in range(0, last + 1, size):
        rounds = np.arange(first, min(first + size, last + 1))
        states = np.full((len(rounds), robots, width), np.nan)
        points = np.full((len(rounds), robots), complex(np.nan))
        block = Block(rounds, states, points=points)
        for row, number in enumerate(rounds.tolist()):
            try:
                published = fleet.play(number)
            except PluginError:
                yield block.part(slice(row))
                raise
            for robot, state in enumerate(published):
                if state:
                    states[row, robot] = state.value[:width]
            if feedback:
                points[row] = feedback.points
        yield block
