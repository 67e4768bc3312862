"""Dataclass fields that carry their own description and limits.

A setting is stated once. The scenario reader, the ROS parameters and the Python interface all
take its default, limits and description from the field.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from numbers import Real
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

from oddic_ros.errors import SettingError, suggestion

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:
    # Python 3.10 lacks it, and it only informs type checkers.
    dataclass_transform = lambda **_: lambda kind: kind  # noqa: E731

Vector = tuple[float, ...]
# Unlike a vector, it may have any length.
Numbers = Sequence[float]

# Far below overflow, even once values are squared and summed over a fleet.
MAX_MAGNITUDE = 1e100
# The highest round that a scenario may name.
LAST_ROUND = 10**12
BOX = ("x_min", "y_min", "x_max", "y_max")
TOPIC_PATTERN = re.compile(r"/?([A-Za-z_]\w{0,99}/)*[A-Za-z_]\w{0,99}", re.ASCII)


def show(value: Vector) -> str:
    text = ", ".join(f"{coordinate:.6g}" for coordinate in value[:6])
    return text if len(value) == 1 else f"({text}{', ...' if len(value) > 6 else ''})"


@dataclass(frozen=True)
class Spec:
    description: str
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    # One number may stand for every coordinate of a vector, or one word for a list of one.
    broadcast: bool = False
    # In a list of vectors, one may be empty.
    gaps: bool = False
    # What each number of a vector is, if it has a fixed length.
    parts: tuple[str, ...] = ()
    # The setting that this one must not be below.
    not_below: str = ""

    def problem_with(self, value: Any) -> str | None:
        if self.choices and not (isinstance(value, str) and value in self.choices):
            return f"{value!r} is not known; {suggestion(str(value), self.choices)}"
        if self.parts and len(value) != len(self.parts):
            return f"write {len(self.parts)} numbers: {', '.join(self.parts)}"
        if isinstance(value, tuple) and self.at_least is not None:
            return next(filter(None, map(self._problem_with_number, value)), None)
        return self._problem_with_number(value)

    def _problem_with_number(self, value: Any) -> str | None:
        if isinstance(value, float) and not abs(value) <= MAX_MAGNITUDE:
            return f"must be a finite number, not {value}"
        if self.at_least is not None and value < self.at_least:
            return f"must be at least {self.at_least}, not {value}"
        if self.above is not None and value <= self.above:
            return f"must be above {self.above}, not {value}"
        if self.at_most is not None and value > self.at_most:
            return f"must be at most {self.at_most}, not {value}"
        return None


def setting(description: str, default: Any = MISSING, **limits: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(description, **limits)})


@dataclass(frozen=True)
class Described:
    """One field of a Settings class; `kind` is its type with any `| None` removed."""

    kind: Any
    default: Any
    spec: Spec

    @property
    def required(self) -> bool:
        return self.default is MISSING


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Settings:
    """Each subclass is a frozen dataclass. An instance is always within its limits."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    def __post_init__(self) -> None:
        for name, described in describe(self.__class__).items():
            if (value := getattr(self, name)) is None:
                continue
            if described.kind in (int, float) and not isinstance(value, int | float | Real):
                raise SettingError(name, f"found {value!r:.60}; give a number")
            if problem := described.spec.problem_with(value):
                raise SettingError(name, problem)
            if (other := described.spec.not_below) and value < (low := getattr(self, other) or 0):
                raise SettingError(name, f"{name} ({value}) must be at least {other} ({low})")
        self._check()

    def _check(self) -> None:
        """Raise SettingError for what the limits of single settings cannot express."""

    def as_data(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in describe(self.__class__)}
        return {name: _as_data(value) for name, value in values.items() if value is not None}


def _as_data(value: Any) -> Any:
    if isinstance(value, Settings):
        return value.as_data()
    is_nested = isinstance(value, tuple) and value and isinstance(value[0], Settings)
    return [each.as_data() for each in value] if is_nested else value


def require_topic_name(key: str, name: str | None) -> None:
    if name is not None and not TOPIC_PATTERN.fullmatch(name):
        problem = f"{name[:110]!r} is not a valid ROS name; use letters, digits, _ and /"
        raise SettingError(key, problem)


def describe(settings: type) -> Mapping[str, Described]:
    return _described(settings)


@cache
def _described(settings: type) -> Mapping[str, Described]:
    hints = get_type_hints(settings)
    return {
        each.name: Described(_without_none(hints[each.name]), each.default, each.metadata["spec"])
        for each in fields(settings)
    }


def _without_none(hint: Any) -> Any:
    if isinstance(hint, UnionType):
        return next(kind for kind in get_args(hint) if kind is not NoneType)
    return hint
