"""The Python interface, which needs no ROS. docs/python.md describes it.

Only the names in `__all__` are public; every other module may change in any release.
"""

import operator
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import Angles, require_angles
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.registry import register_liar, register_rule
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import is_sound
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario import load
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import Vector
from oddic_ros.simulation.stream import stream
from oddic_ros.studies import measures

__all__ = [
    "BadInputError",
    "Participant",
    "Rule",
    "Stepper",
    "Timing",
    "load_scenario",
    "register_liar",
    "register_rule",
    "simulate",
    "total_difference",
]


def load_scenario(
    source: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a scenario, or raise BadInputError. A doubt about a file that it names is a warning."""
    scenario = load.load_scenario(source, overrides)
    for doubt in (*scenario.graph_file.warnings, *scenario.log_file.warnings):
        warnings.warn(doubt, stacklevel=2)
    return scenario


def simulate(scenario: Scenario) -> Floats:
    """The (rounds + 1, robots, coordinates) states; NaN where a robot published none."""
    measures.require_measurable(scenario)
    shape = (scenario.last_round + 1, len(scenario.robots), scenario.dimension)
    states = np.full(shape, np.nan)
    for block in stream(scenario):
        states[block.rounds] = scenario.message_format.values(block.states)
    return states


def total_difference(states: ArrayLike, *, angles: Sequence[int] = ()) -> Floats:
    """The paper's TD of (..., robots, coordinates) states, or of a list of numbers."""
    array = np.asarray(states, dtype=float)
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    require_angles(checked := _coordinates(angles), array.shape[-1])
    return metric.total_difference(array, checked)


class Stepper:
    """One robot's rule, for a program that keeps its own rounds."""

    def __init__(self, rule: Rule, *, angles: Sequence[int] = ()) -> None:
        self._rule, self._angles = rule, _coordinates(angles)
        self._follower = Follower(rule, self._angles)

    def step(self, own: ArrayLike, heard: ArrayLike) -> Floats:
        """The next value, shaped like `own`. `heard` has a value for each neighbour, in order."""
        value, values = _sound(own, "own"), _sound(heard, "heard")
        if not values.ndim or (len(values) and values.shape[1:] != value.shape):
            raise BadInputError(f"heard: list one value of shape {value.shape} for each neighbour")
        self._rule.require_dimension(value.size)
        require_angles(self._angles, value.size)
        columns = values.reshape(len(values), value.size)
        return self._follower.step_alone(value.reshape(-1), columns).value.reshape(value.shape)


class Participant:
    """A robot's rounds, for a program that carries the messages itself.

    `now` is in seconds, from any origin, and must not go back.
    """

    def __init__(
        self,
        initial: ArrayLike,
        in_neighbours: Sequence[str],
        rule: Rule,
        timing: Timing,
        *,
        angles: Sequence[int] = (),
    ) -> None:
        self._slots = {name: slot for slot, name in enumerate(in_neighbours)}
        if len(self._slots) < len(in_neighbours):
            raise BadInputError("in_neighbours: a name is repeated; list each once")
        member = Member(
            initial=_vector(initial, "initial"),
            in_neighbours=tuple(in_neighbours),
            angles=_coordinates(angles),
        )
        self._rounds = Rounds(neighbourhood_of(rule, member), timing, member)

    def receive(self, sender: str, data: Sequence[float], now: float) -> bool:
        """Take `[round, x0, ...]` from a neighbour. Return False if it was dropped."""
        slot = self._slots.get(sender)
        return slot is not None and self._rounds.receive(slot, data, now) is None

    def poll(self, now: float) -> list[list[float]]:
        """The messages to send now. Call it after each `receive`, and at `wake_at`."""
        return [state.as_data() for state in self._rounds.poll(now)]

    def propose(self, value: ArrayLike) -> None:
        self._rounds.propose(_vector(value, "a proposal"))

    def is_settled(self, now: float) -> bool:
        return self._rounds.is_settled(now)

    @property
    def wake_at(self) -> float:
        return self._rounds.wake_at

    @property
    def value(self) -> Vector:
        return self._rounds.state.value

    @property
    def finished(self) -> bool:
        return self._rounds.finished


def _sound(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise BadInputError(f"{name}: must be numbers, in lists of equal length") from error
    if not is_sound(array.ravel().tolist()):
        raise BadInputError(f"{name}: must be finite numbers")
    return array


def _coordinates(angles: Sequence[int]) -> Angles:
    try:
        return tuple(map(operator.index, angles))
    except TypeError as error:
        raise BadInputError("angles: must be a list of whole numbers, such as [0]") from error


def _vector(value: ArrayLike, name: str) -> Vector:
    array = _sound(value, name)
    if array.ndim > 1 or not array.size:
        raise BadInputError(f"{name}: must be a number or a list of numbers")
    return tuple(array.ravel().tolist())
