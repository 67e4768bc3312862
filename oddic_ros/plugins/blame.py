"""Calls into a user's code. Whatever goes wrong there is told with its name, file and line."""

import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.errors import RunError, place
from oddic_ros.plugins.origin import Origin
from oddic_ros.settings import MAX_MAGNITUDE

# A script that was made a plug-in may well call sys.exit.
FAILURES = (Exception, SystemExit)


class PluginError(RunError):
    """A user's rule or liar failed while it ran."""


class Culprit(NamedTuple):
    title: str
    origin: Origin

    def call(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Any:
        try:
            return function(*arguments, **named)
        except FAILURES as error:
            where = place_of(error, self.origin.module) or self.origin
            raise PluginError(f"{where}: {self.title} raised {summary_of(error)}") from error

    def error(self, deed: str) -> PluginError:
        return PluginError(f"{self.origin}: {self.title} {deed}")

    def shaped(self, result: Any, shape: tuple[int, ...], axes: str) -> Floats:
        if result is None:
            raise self.error("returned nothing; end it with `return`")
        array = self.call(np.asarray, result)
        if array.dtype.kind not in "fiu":
            raise self.error(f"returned {type(result).__name__} of {array.dtype}, not real numbers")
        if array.shape != shape:
            raise self.error(f"returned the shape {array.shape}; it must be {axes}, here {shape}")
        return np.array(array, dtype=float)

    def sound(self, values: Floats) -> Floats:
        if not (largest := np.abs(values).max()) <= MAX_MAGNITUDE:
            what = "NaN" if np.isnan(largest) else f"a value of size {largest:g}"
            raise self.error(
                f"returned {what}; values must be finite, and at most {MAX_MAGNITUDE:g}"
            )
        return values


def place_of(error: BaseException, module: str) -> str | None:
    """The innermost line of that module's package on the way to the error."""
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
        return place(error.filename, error.lineno)
    package, found = module.partition(".")[0], None
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").partition(".")[0] == package:
            found = place(frame.f_code.co_filename, line)
    return found


def summary_of(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())
    return f"{type(error).__name__}: {text[:300]}" if text else type(error).__name__
