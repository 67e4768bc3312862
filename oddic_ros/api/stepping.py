"""The rules, the rounds and the metric by themselves, for a program with a loop of its own."""

import operator
from collections.abc import Collection, Hashable, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from oddic_ros.api.arguments import public, refuse
from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import Angles, require_angles
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.member import Member
from oddic_ros.protocol.messages import is_sound
from oddic_ros.protocol.neighbourhood import neighbourhood_of
from oddic_ros.protocol.rounds import Rounds
from oddic_ros.protocol.timing import Timing
from oddic_ros.settings import Vector


@public
def total_difference(states: ArrayLike, *, angles: Sequence[int] = ()) -> Floats:
    """The paper's TD of (..., robots, coordinates) states, or of a list of numbers."""
    array = _numbers(states, "states")
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    require_angles(checked := _coordinates(angles), array.shape[-1])
    return metric.total_difference(array, checked)


class Stepper:
    """One robot's rule, for a program that keeps its own rounds."""

    @public
    def __init__(self, rule: Rule | str, *, angles: Sequence[int] = ()) -> None:
        self._rule, self._angles = _rule(rule), _coordinates(angles)
        self._follower = Follower(self._rule, self._angles)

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

    @public
    def __init__(
        self,
        initial: ArrayLike,
        in_neighbours: Sequence[str],
        rule: Rule | str,
        timing: Timing,
        *,
        angles: Sequence[int] = (),
    ) -> None:
        if isinstance(in_neighbours, str) or not (
            isinstance(in_neighbours, Collection)
            and all(isinstance(n, Hashable) for n in in_neighbours)
        ):
            refuse("in_neighbours", in_neighbours, 'a list of names, such as ["r2", "r3"]')
        if not isinstance(timing, Timing):
            refuse("timing", timing, "a Timing, such as Timing(rounds=30)")
        self._slots = {name: slot for slot, name in enumerate(in_neighbours)}
        if len(self._slots) < len(in_neighbours):
            raise BadInputError("in_neighbours: a name is repeated; list each once")
        member = Member(
            initial=_vector(initial, "initial"),
            in_neighbours=tuple(in_neighbours),
            angles=_coordinates(angles),
        )
        self._rounds = Rounds(neighbourhood_of(_rule(rule), member), timing, member)

    def receive(self, sender: str, data: Sequence[float], now: float) -> bool:
        """Take `[round, x0, ...]` from a neighbour. Return False if it was dropped."""
        slot = self._slots.get(sender)
        return slot is not None and self._rounds.receive(slot, data, _time(now)) is None

    def poll(self, now: float) -> list[list[float]]:
        """The messages to send now. Call it after each `receive`, and at `wake_at`."""
        return [state.as_data() for state in self._rounds.poll(_time(now))]

    def propose(self, value: ArrayLike) -> None:
        self._rounds.propose(_vector(value, "a proposal"))

    def is_settled(self, now: float) -> bool:
        return self._rounds.is_settled(_time(now))

    @property
    def wake_at(self) -> float:
        return self._rounds.wake_at

    @property
    def value(self) -> Vector:
        return self._rounds.state.value

    @property
    def finished(self) -> bool:
        return self._rounds.finished


def _rule(rule: object) -> Rule:
    if isinstance(rule, str):
        return Rule(name=rule)
    return (
        rule
        if isinstance(rule, Rule)
        else refuse("rule", rule, 'a Rule, or a name such as "oddic"')
    )


def _time(now: float) -> float:
    return now if isinstance(now, Real) else refuse("now", now, "a number of seconds")


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        if values is None:
            raise TypeError
        return np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise BadInputError(f"{name}: must be numbers, in lists of equal length") from error


def _sound(values: ArrayLike, name: str) -> Floats:
    array = _numbers(values, name)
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
