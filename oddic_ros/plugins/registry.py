"""Things of one sort, such as rules, by the names that scenarios give them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, NamedTuple, TypeVar

from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.plugins.installed import import_installed
from oddic_ros.plugins.origin import Origin
from oddic_ros.text import canonical

Thing = TypeVar("Thing")
# A name also becomes a folder, a cell of a table and a label in a plot.
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,39}")
_MAY_IMPORT = ContextVar("may_import", default=True)


class UnknownNameError(BadInputError):
    """Nothing of that name is registered."""


class _Entry(NamedTuple):
    name: str
    origin: Origin
    spellings: frozenset[str]


class Registry(Generic[Thing]):
    def __init__(self, sort: str) -> None:
        self._sort = sort
        self._things: dict[_Entry, Thing] = {}
        _REGISTRIES.append(self)

    def add(self, name: str, thing: Thing, origin: Origin, also_spelt: str = "") -> None:
        if not _NAME.fullmatch(name):
            raise BadInputError(
                f"{name[:60]!r} cannot name a {self._sort}; use up to 40 letters, digits and "
                "underscores, and start with a letter"
            )
        if earlier := self._entry(name):
            if not origin.redefines(earlier.origin):
                owner = "is built in" if earlier.origin.is_built_in else f"is at {earlier.origin}"
                raise BadInputError(f"a {self._sort} named {name!r} {owner}; choose another name")
            del self._things[earlier]
        spellings = frozenset(map(canonical, [name, also_spelt or name]))
        self._things[_Entry(name, origin, spellings)] = thing

    def find(self, name: str) -> Thing:
        """Installed plug-ins are imported only if need be, so a broken one harms no other run."""
        failures = [] if self._entry(name) else _import_installed()
        if entry := self._entry(name):
            return self._things[entry]
        unknown = f"{name[:60]!r} is not known"
        if failures:
            raise UnknownNameError(f"{unknown}, perhaps because of {failures[0]}")
        raise UnknownNameError(
            f"{unknown}; {suggestion(canonical(name), self.so_far())}. A {self._sort} of your own "
            "needs its file, as --plugin FILE or plugins:=FILE"
        )

    def so_far(self) -> dict[str, Thing]:
        return {entry.name: thing for entry, thing in self._things.items()}

    def everything(self) -> dict[str, Thing]:
        if failures := _import_installed():
            raise BadInputError(failures[0])
        return self.so_far()

    def forget(self, module: str) -> None:
        self._things = {e: thing for e, thing in self._things.items() if e.origin.module != module}

    def _entry(self, name: str) -> _Entry | None:
        word = canonical(name)
        return next((entry for entry in self._things if word in entry.spellings), None)


_REGISTRIES: list[Registry[Any]] = []


def has_users_code() -> bool:
    entries = (entry for registry in _REGISTRIES for entry in registry._things)
    return not all(entry.origin.is_built_in for entry in entries)


def name_of(code: Any) -> str:
    """The name under which a function or a class was registered."""
    written = getattr(code, "__module__", None), getattr(code, "__qualname__", "")
    entries = [entry for registry in _REGISTRIES for entry in registry._things]
    names = [entry.name for entry in entries if entry.origin[:2] == written]
    if len(names) != 1:
        raise BadInputError(
            'give your code a name with @register_rule("mine") or @register_liar("mine") above '
            'it, and write "mine" here'
        )
    return names[0]


def forget(module: str) -> None:
    for registry in _REGISTRIES:
        registry.forget(module)


@contextmanager
def without_installed() -> Iterator[None]:
    """For names that the user did not write, and that must therefore load no code."""
    token = _MAY_IMPORT.set(False)
    try:
        yield
    finally:
        _MAY_IMPORT.reset(token)


def _import_installed() -> list[str]:
    failures = dict(import_installed() if _MAY_IMPORT.get() else ())
    for module in failures:
        forget(module)
    return list(failures.values())
