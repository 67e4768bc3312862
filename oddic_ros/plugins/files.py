"""Plug-in files. One is run only if it is named on a command line or in a parameter."""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from oddic_ros.errors import BadInputError
from oddic_ros.plugins import registry
from oddic_ros.plugins.blame import FAILURES, place_of, summary_of
from oddic_ros.text import read_text

DESCRIPTION = "Python files with rules and liars of your own, with commas between."


class Plugin(NamedTuple):
    """With its text, it can travel to a computer that lacks the file."""

    path: str
    text: str


_in_force: list[Plugin] = []


def in_force() -> tuple[Plugin, ...]:
    return tuple(_in_force)


def read_plugins(arguments: Iterable[str]) -> list[Plugin]:
    paths = (Path(name).expanduser().resolve() for each in arguments for name in _names_in(each))
    return [Plugin(str(path), read_text(path)) for path in dict.fromkeys(paths)]


@contextmanager
def loaded(plugins: Iterable[Plugin]) -> Iterator[None]:
    """Their names hold only inside, as the next fleet or study may give them another meaning."""
    with ExitStack() as undo:
        for plugin in plugins:
            _load(plugin, undo)
        yield


def load_for_good(plugins: Iterable[Plugin]) -> None:
    """For a process that serves one fleet. An edit made since the first loading is ignored."""
    for plugin in plugins:
        if all(each.path != plugin.path for each in _in_force):
            _load(plugin, ExitStack())


def _names_in(argument: str) -> list[str]:
    if os.path.isfile(argument):  # noqa: PTH113 (Path's own raises for a name that is too long)
        return [argument]
    return [name for part in argument.split(",") if (name := part.strip(" []'\""))]


def _load(plugin: Plugin, undo: ExitStack) -> None:
    if plugin in _in_force:
        return
    # Its own name could hide another module, as `median.py` or `random.py` would.
    name = f"oddic_plugin_{hashlib.sha256(os.fsencode(plugin.path)).hexdigest()[:12]}"
    sys.modules[name] = module = ModuleType(name)
    module.__file__ = plugin.path
    undo.callback(sys.modules.pop, name, None)
    undo.callback(registry.forget, name)
    if (folder := str(Path(plugin.path).parent)) not in sys.path:
        sys.path.append(folder)
        undo.callback(sys.path.remove, folder)
    try:
        exec(compile(plugin.text, plugin.path, "exec", dont_inherit=True), vars(module))
    except FAILURES as error:
        why = str(error) if isinstance(error, BadInputError) else summary_of(error)
        where = place_of(error, name) or plugin.path
        raise BadInputError(f"{where}: the plug-in cannot be imported: {why}") from error
    _in_force.append(plugin)
    undo.callback(_in_force.remove, plugin)
