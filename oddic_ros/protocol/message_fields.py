"""Picks numbers out of a message by the names of its fields.

A message is one of rclpy's, or a dataclass of the `rosbags` library. A name is a user's text, so
it reaches only the fields that the message's type declares.
"""

import array
import dataclasses
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.settings import Vector

# More than a reading may have, and far fewer than an image has.
_MOST_NUMBERS = 4096
_INDEX = re.compile(r"[0-9]{1,9}")
_ARRAYS = (list, array.array, np.ndarray)


def numbers_in(message: Any, fields: Sequence[str] | None) -> Vector:
    """The numbers of each field in turn, as in `temperature`, `magnetic_field.x` or `ranges[0]`.

    An array, or a message of numbers alone, gives all that it holds. A message that is only
    `data`, as those of std_msgs are, needs no fields. A number may be NaN or infinite.
    """
    if not fields and set(_declared(message)) - {"layout"} != {"data"}:
        raise _wrong(message, "needs a `field`, to say which of its numbers to read")
    numbers: list[float] = []
    for field in fields or ("data",):
        for leaf in islice(_leaves(_find(message, field)), _MOST_NUMBERS + 1):
            if (number := _number(leaf)) is None:
                raise _wrong(message, f"has something other than numbers in {field!r}", field)
            numbers.append(number)
        if len(numbers) > _MOST_NUMBERS:
            raise _wrong(message, f"has over {_MOST_NUMBERS:,} numbers in {field!r}")
    return tuple(numbers)


def _find(message: Any, field: str) -> Any:
    found = message
    for step in _steps(field):
        if step in _declared(found):
            found = getattr(found, step)
        elif isinstance(found, _ARRAYS) and _INDEX.fullmatch(step) and int(step) < len(found):
            found = found[int(step)]
        else:
            raise _wrong(message, f"has no field {field[:100]!r}", field)
    return found


def _steps(field: str) -> list[str]:
    return re.sub(r"\[([0-9]+)\]", r".\1", field).split(".")


def _declared(found: Any) -> tuple[str, ...]:
    if dataclasses.is_dataclass(found):
        # The `rosbags` library adds the type's name, and its constants, which are in capitals.
        return tuple(each.name for each in dataclasses.fields(found) if each.name[0].islower())
    return tuple(getattr(found, "get_fields_and_field_types", dict)())


def _leaves(found: Any) -> Iterator[Any]:
    if isinstance(found, _ARRAYS):
        for item in found:
            yield from _leaves(item)
    elif names := _declared(found):
        for name in names:
            yield from _leaves(getattr(found, name))
    else:
        yield found


def _number(leaf: Any) -> float | None:
    if isinstance(leaf, bytes) and len(leaf) == 1:  # rclpy's form of a `byte`
        return float(leaf[0])
    is_number = isinstance(leaf, int | float | np.number) and not isinstance(leaf, bool)
    return float(leaf) if is_number else None


def _numeric_fields(found: Any, name: str = "") -> Iterator[str]:
    if isinstance(found, _ARRAYS):
        if len(found):
            span = f"0..{len(found) - 1}" if len(found) > 1 else "0"
            yield from _numeric_fields(found[0], f"{name}[{span}]")
    elif _number(found) is not None:
        yield name
    # The time of a reading is seldom what is wanted, so it comes last.
    for each in sorted(_declared(found), key=lambda each: each in ("header", "layout")):
        yield from _numeric_fields(getattr(found, each), f"{name}.{each}" if name else each)


def _wrong(message: Any, problem: str, field: str = "") -> BadInputError:
    kind = type(message).__name__.rpartition("__")[2]
    if not (known := list(_numeric_fields(message))):
        return BadInputError(f"this {kind} message holds no numbers; read another topic")
    return BadInputError(f"this {kind} message {problem}; {suggestion(field, known)}")
