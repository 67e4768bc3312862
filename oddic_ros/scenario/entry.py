"""A part of a scenario that knows where it was written, so that every error can say so.

Scalars stay text until their use is known. That is why a robot may be called `no`, and why
`1e-7` is a number.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar, get_args, get_origin

from oddic_ros.errors import BadInputError, SettingError, place, suggestion
from oddic_ros.plugins.registry import Registry, Thing, UnknownNameError
from oddic_ros.scenario.synonyms import standard_choice
from oddic_ros.settings import MAX_MAGNITUDE, Described, Numbers, Settings, Vector, describe
from oddic_ros.text import canonical

SettingsT = TypeVar("SettingsT", bound=Settings)

TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
_AXES = (("x", "y"), ("x", "y", "z"), ("x", "y", "yaw"), ("x", "y", "theta"))


class FormError(BadInputError):
    """An example of what to write would help. `path` is the dotted key that it should be of."""

    def __init__(self, message: str, path: str = "") -> None:
        super().__init__(message)
        self.path = path


@dataclass(frozen=True, slots=True)
class Entry:
    content: "str | list[Entry] | dict[str, Entry] | None"
    origin: str
    line: int = 0
    path: str = ""

    def fail(self, problem: str, kind: type[BadInputError] = BadInputError) -> NoReturn:
        raise kind(self._located(problem))

    def misfit(self, problem: str, key: str = "") -> NoReturn:
        """Fail with an example of this entry, or of one of its keys."""
        raise FormError(self._located(problem), ".".join(filter(None, [self.path, key])))

    def text(self) -> str:
        if not isinstance(self.content, str):
            self._expected("a single value")
        return self.content

    def word(self, choices: Collection[str]) -> str:
        word = standard_choice(canonical(self.text()), choices)
        if word not in choices:
            self.misfit(f"{self._shown()} is not known; {suggestion(word, choices)}")
        return word

    def flag(self) -> bool:
        return TRUTHS[self.word(TRUTHS)]

    def number(self, wanted: str = "a number") -> float:
        if not isinstance(self.content, str):
            self._expected(wanted)
        try:
            number = float(re.sub(r"\.(?=inf|nan)", "", self.content.lower()))
        except ValueError:
            self._expected(wanted)
        if not abs(number) <= MAX_MAGNITUDE:
            self._expected(f"a finite number no larger than {MAX_MAGNITUDE:g}")
        return number

    def integer(self, wanted: str = "a whole number") -> int:
        if isinstance(self.content, str) and _INTEGER.fullmatch(self.content):
            return int(self.content)
        number = self.number(wanted)
        if not number.is_integer():
            self._expected(wanted)
        return int(number)

    def vector(self, dimension: int | None = None, *, broadcast: bool = False) -> Vector:
        if isinstance(self.content, dict):
            vector: Vector = self._by_axis()
        elif not isinstance(self.content, list):
            vector = (self.number(),) * (dimension if dimension and broadcast else 1)
        else:
            vector = tuple(item.number() for item in self.items(at_least=1))
        if dimension is not None and len(vector) != dimension:
            self.fail(
                f"mixed dimensions: has {len(vector)} coordinate(s) where {dimension} "
                f"are expected; write {dimension}"
            )
        return vector

    def items(self, at_least: int = 0) -> "list[Entry]":
        items = [] if self.content is None else self.content
        if not isinstance(items, list):
            self._expected("a list")
        if len(items) < at_least:
            self.misfit(f"is too short; list at least {at_least}")
        return items

    def one_or_more(self) -> "list[Entry]":
        """A single value stands for a list of one."""
        return [self] if isinstance(self.content, str) else self.items()

    def named(self) -> "dict[str, Entry]":
        """A mapping whose keys are the user's own names."""
        if self.content is None:
            return {}
        if not isinstance(self.content, dict):
            self._expected("a mapping of keys to values")
        return self.content

    def keywords(self, known: Collection[str] | None = None) -> "dict[str, Entry]":
        """A mapping of keywords. One with no value counts as left out."""
        found: dict[str, Entry] = {}
        for written, entry in self.named().items():
            key = canonical(written)
            if known is not None and key not in known:
                entry.misfit(f"unknown key; {suggestion(key, known)}")
            if key in found:
                entry.fail(f"repeated key, also given as {found[key].path}; keep one")
            found[key] = entry
        return {key: entry for key, entry in found.items() if entry.content is not None}

    def section(self, key: str) -> "Entry":
        """What a keyword holds, or an empty entry if it is left out."""
        return self.keywords().get(key, Entry(None, self.origin, self.line, self.path))

    def spelt_out(self, key: str) -> "Entry":
        """Turn the short form `ring` into `{key: ring}`."""
        return self.under(key) if isinstance(self.content, str) else self

    def under(self, key: str) -> "Entry":
        return Entry({key: self}, self.origin, self.line, self.path)

    def settings(
        self,
        settings: type[SettingsT],
        *,
        beside: Collection[str] = (),
        defaults: Mapping[str, Any] | None = None,
        dimension: int | None = None,
    ) -> SettingsT:
        """Read a Settings class from this mapping, which may also hold the keys `beside`."""
        fields = describe(settings)
        given = self.keywords(dict.fromkeys([*beside, *fields]))
        values = {}
        for name, described in fields.items():
            if name in given:
                values[name] = given[name]._as(described, dimension)
            elif defaults and name in defaults:
                values[name] = defaults[name]
            elif described.required:
                self.misfit(f"{name} is missing; add it. {described.spec.description}", name)
            elif described.spec.broadcast and dimension:
                values[name] = described.default * dimension
        with self.blamed():
            return settings(**values)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """For a check that knows nothing of files. A setting fails at its own line, if given."""
        try:
            yield
        except SettingError as error:
            given = self.keywords() if isinstance(self.content, dict) else {}
            if error.key not in given and "; add it" in error.problem:
                self.misfit(error.problem, error.key)
            given.get(error.key, self).fail(error.problem)
        except BadInputError as error:
            self.fail(str(error))

    def look_up(self, registry: Registry[Thing]) -> Thing:
        try:
            return registry.find(self.text())
        except UnknownNameError as error:
            known = registry.so_far()
            if (name := standard_choice(canonical(self.text()), known)) in known:
                return known[name]
            self.fail(str(error), UnknownNameError)

    def typed(
        self, kinds: Mapping[str, type[SettingsT]], *, beside: Collection[str] = (), **how: Any
    ) -> SettingsT:
        """Read the Settings class that this mapping's `type` names."""
        chosen = kinds[self.type_among(kinds, beside).word(kinds)]
        return self.spelt_out("type").settings(chosen, beside=[*beside, "type"], **how)

    def type_among(self, kinds: Mapping[str, type], beside: Collection[str] = ()) -> "Entry":
        entry = self.spelt_out("type")
        if "type" not in (given := entry.keywords()):
            keys = (key for kind in kinds.values() for key in describe(kind))
            entry.keywords(dict.fromkeys(["type", *beside, *keys]))
            self.misfit(f"type is missing; use one of: {', '.join(kinds)}")
        return given["type"]

    def _as(self, described: Described, dimension: int | None) -> Any:
        if described.spec.choices:
            return self.word(described.spec.choices)
        if described.kind == Vector:
            return self.vector(dimension, broadcast=described.spec.broadcast)
        if described.kind == Numbers:
            return self.vector()
        if described.kind == tuple[Vector, ...]:
            gaps, items = described.spec.gaps, self.items(at_least=1)
            return tuple(() if gaps and x.content == [] else x.vector(dimension) for x in items)
        if described.kind == tuple[int, ...]:
            items = self.one_or_more() if described.spec.broadcast else self.items(at_least=1)
            return tuple(item.integer() for item in items)
        if described.kind == tuple[str, ...]:
            items = self.one_or_more() if described.spec.broadcast else self.items()
            return tuple(item.text() for item in items)
        if get_origin(described.kind) is tuple:
            return tuple(item.settings(get_args(described.kind)[0]) for item in self.items())
        if issubclass(described.kind, Settings):
            return self.settings(described.kind)
        readers: dict[type, Callable[[], Any]] = {
            bool: self.flag,
            int: self.integer,
            float: self.number,
            str: self.text,
        }
        return readers[described.kind]()

    def _by_axis(self) -> Vector:
        given = self.keywords()
        if not (axes := next((each for each in _AXES if {*each} == {*given}), None)):
            self._expected("a number, or a list of numbers")
        return tuple(given[axis].number() for axis in axes)

    def _located(self, problem: str) -> str:
        return ": ".join(filter(None, [place(self.origin, self.line), self.path[:200], problem]))

    def _shown(self) -> str:
        if isinstance(self.content, str):
            return repr(self.content[:60])
        if self.content is None:
            return "nothing"
        return "a list" if isinstance(self.content, list) else "a mapping"

    def _expected(self, wanted: str) -> NoReturn:
        self.misfit(f"found {self._shown()}; write {wanted}")
