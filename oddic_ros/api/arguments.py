"""Takes a caller's arguments, or raises BadInputError with what to write instead."""

import inspect
import operator
import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn, ParamSpec, TypeVar

from oddic_ros.errors import BadInputError
from oddic_ros.scenario import tree
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.load import Source, find_scenario, is_graph_file, open_source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.python_data import is_graph

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")
Overrides = Mapping[str, Any] | None

_FLAGS = re.compile(r"--(scenario|namespace|angles|what-if|state-topic|max-faults)\b")
_IN_PYTHON = {
    ", or pass --disruptors N": "",
    "needs its file, as --plugin FILE or plugins:=FILE": "must be registered first",
}


def public(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """A missing or unknown argument is bad input too, and no error speaks of a command's flags."""
    signature = inspect.signature(function)
    names = [name for name in signature.parameters if name != "self"]
    title = function.__qualname__.removesuffix(".__init__")

    @wraps(function)
    def call(*arguments: Parameters.args, **named: Parameters.kwargs) -> Returned:
        try:
            signature.bind(*arguments, **named)
        except TypeError as error:
            unknown = [name for name in named if name not in names and "overrides" in names]
            hint = (
                f". A scenario's key goes in overrides={{{unknown[0]!r}: ...}}" if unknown else ""
            )
            raise BadInputError(f"{title}: {error}; it takes {', '.join(names)}{hint}") from None
        try:
            return function(*arguments, **named)
        except BadInputError as error:
            message = _FLAGS.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", str(error))
            for of_a_command, of_a_call in _IN_PYTHON.items():
                message = message.replace(of_a_command, of_a_call)
            raise error if message == str(error) else BadInputError(message) from None

    return call


def refuse(name: str, value: object, wanted: str) -> NoReturn:
    shown = repr(value) if isinstance(value, str | int | float | None) else type(value).__name__
    raise BadInputError(f"{name}: found {shown[:60]}; give {wanted}")


def whole_number(name: str, value: Any, most: int) -> int:
    with suppress(TypeError):
        if 1 <= (number := operator.index(value)) <= most:
            return number
    refuse(name, value, f"a whole number from 1 to {most:,}")


def text(name: str, value: object, example: str) -> str:
    return value if isinstance(value, str) else refuse(name, value, f"text, such as {example!r}")


def path(name: str, value: object, wanted: str) -> Path:
    is_one = isinstance(value, str | os.PathLike) and "\0" not in str(value) and str(value)
    return Path(os.fspath(value)) if is_one else refuse(name, value, wanted)  # type: ignore[call-overload]


def one_or_more(value: Any) -> list[Any]:
    """A graph or a mapping is one value, although it can be iterated."""
    is_one = isinstance(value, str | Mapping) or is_graph(value) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def source_of(source: Any, overrides: Overrides, *, needs_values: bool = True) -> Source:
    """A graph alone stands for a scenario with that topology."""
    if not isinstance(overrides, Mapping | None) or not all(
        isinstance(key, str) for key in overrides or ()
    ):
        refuse("overrides", overrides, 'a dict of keys, such as {"rounds": 100}')
    opened = _opened(source).overridden(overrides or {})
    given = opened.document.keywords().keys()
    if not (needs_values or given & {"initial", "motion", "leaders", "tracking"}):
        return opened.overridden({"initial": "normal"})
    return opened


def scenario_of(source: Any, overrides: Overrides, *, needs_values: bool = True) -> Scenario:
    if isinstance(source, Scenario) and isinstance(overrides, Mapping | None) and not overrides:
        return source
    opened = source_of(source, overrides, needs_values=needs_values)
    scenario = replace(opened.scenario({}), source=opened)
    warn(*scenario.file_warnings)
    return scenario


def warn(*doubts: str) -> None:
    """At the caller's own line, which is the first one outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("oddic_ros."):
        level, frame = level + 1, frame.f_back
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=level)


def _opened(source: Any) -> Source:
    if isinstance(source, Scenario):
        # As it was written, another seed draws other values.
        known = source.source if isinstance(source.source, Source) else None
        return known or replace(open_source(expanded_data(source)), name=source.name)
    if is_graph(source) or hasattr(source, "shape") or isinstance(source, list | tuple):
        return open_source({"topology": source})
    if isinstance(source, Mapping):
        return open_source(source)
    if isinstance(source, str) and "\n" in source:
        return Source("scenario", tree.parse(source, "scenario"), Path())
    wanted = 'a file, a name such as "paper_seven", a dict or a scenario'
    path("source", source, wanted)
    if is_graph_file(file := find_scenario(os.fspath(source))):
        return Source(
            file.stem, tree.from_data({"topology": {"file": file.name}}, str(file)), file.parent
        )
    return open_source(file)
