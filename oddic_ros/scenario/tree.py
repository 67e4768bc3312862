"""From YAML text or Python data to a tree of entries, within limits that keep reading quick."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import yaml

from oddic_ros.errors import BadInputError
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.python_data import as_written
from oddic_ros.text import canonical

MAX_DEPTH = 32
MAX_ALIASED_VALUES = 1_000_000

_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels; flatten it"
_SWITCHES = ("true", "false")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NOTHING = ("", "~", "null", "Null", "NULL")
_REMEDIES = {"\t": "indent with spaces, not tabs", "```": "remove Markdown's ``` lines"}
# Where `section: word` is short for a mapping, the key that the word stands for.
_SHORT_FORMS = {"algorithm": "name", "topology": "type", "initial": "type", "tracking": "lag"}
# The others' keys belong to their type, and go with it.
_KEEP_THEIR_KEYS = ("algorithm", "tracking")


def parse(text: str, origin: str, path: str = "") -> Entry:
    try:
        return _Builder(yaml.parse(text, Loader=_LOADER), origin).document(path)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        lines = text.split("\n")
        written = lines[min(line, len(lines) - 1)]
        remedies = (remedy for sign, remedy in _REMEDIES.items() if sign in written)
        remedy = next(remedies, "check brackets and indentation")
        opened = f" (begun on line {error.context_mark.line + 1})" if error.context_mark else ""
        raise BadInputError(
            f"{origin}:{line + 1}: not valid YAML: {error.problem}{opened}; {remedy}"
        ) from error
    except yaml.YAMLError as error:
        raise BadInputError(f"{origin}: not valid YAML: {error}; save it as UTF-8") from error


def argument(text: str, origin: str, path: str) -> Entry:
    """YAML that was typed on a command line, and so has no line to name."""
    return _without_lines(parse(text, origin, path))


def _without_lines(entry: Entry) -> Entry:
    content = entry.content
    if isinstance(content, dict):
        content = {key: _without_lines(each) for key, each in content.items()}
    elif isinstance(content, list):
        content = [_without_lines(each) for each in content]
    return replace(entry, content=content, line=0)


def from_data(data: Any, origin: str, path: str = "", depth: int = 0) -> Entry:
    try:
        if depth > MAX_DEPTH:
            raise BadInputError(_TOO_DEEP)
        data = as_written(data, path)
    except BadInputError as error:
        Entry(None, origin, path=path).fail(str(error))
    content: str | list[Entry] | dict[str, Entry] | None
    if isinstance(data, Mapping):
        named = ((str(key), each) for key, each in data.items())
        content = {key: from_data(x, origin, _join(path, key), depth + 1) for key, x in named}
    elif isinstance(data, list | tuple):
        content = [from_data(item, origin, path, depth + 1) for item in data]
    else:
        content = None if data is None else str(data)
    return Entry(content, origin, path=path)


def override(value: Any, origin: str, path: str) -> Entry:
    """From YAML text, data or an entry."""
    if isinstance(value, Entry):
        return value
    return (argument if isinstance(value, str) else from_data)(value, origin, path)


def find(tree: Entry, dotted_key: str) -> Entry | None:
    """What `a.b.c` holds, if that is anything."""
    key, _, rest = dotted_key.partition(".")
    children = tree.content if isinstance(tree.content, dict) else {}
    entry = children.get(_as_spelt(key, children))
    if entry is None or entry.content is None:
        return None
    return find(entry, rest) if rest else entry


def without(tree: Entry, dotted_key: str) -> Entry:
    key, _, rest = dotted_key.partition(".")
    children = dict(tree.named())
    if rest:
        return with_entry(tree, key, without(children[_as_spelt(key, children)], rest))
    del children[_as_spelt(key, children)]
    return replace(tree, content=children)


def with_override(tree: Entry, dotted_key: str, value: Entry) -> Entry:
    """Like `with_entry`, but `algorithm=msr` leaves the section's other keys as they are."""
    is_short = isinstance(value.content, str) and canonical(value.content) not in _SWITCHES
    if is_short and (section := canonical(dotted_key)) in _KEEP_THEIR_KEYS:
        dotted_key = f"{section}.{_SHORT_FORMS[section]}"
    return with_entry(tree, dotted_key, value)


def with_entry(tree: Entry, dotted_key: str, value: Entry) -> Entry:
    """A copy of the tree in which `a.b.c` holds the value."""
    key, _, rest = dotted_key.partition(".")
    children = dict(tree.named())
    key = _as_spelt(key, children)
    if rest:
        section = children.get(key, Entry({}, value.origin, path=_join(tree.path, key)))
        if canonical(key) in _SHORT_FORMS:
            section = section.spelt_out(_SHORT_FORMS[canonical(key)])
        elif canonical(key) == "signal":
            section = spelt_out_signal(section)
        value = with_entry(section, rest, value)
    return replace(tree, content={**children, key: value})


def spelt_out_signal(signal: Entry) -> Entry:
    """`signal: log.csv` is short for a file, and `signal: sine` for a type."""
    is_a_file = is_a_path(signal) or isinstance(signal.content, list)
    return signal.under("file") if is_a_file else signal.spelt_out("type")


def is_a_path(entry: Entry) -> bool:
    return isinstance(entry.content, str) and bool({".", "/"} & set(entry.content))


def _as_spelt(key: str, written: Collection[str]) -> str:
    if key in written:
        return key
    return next((each for each in written if canonical(each) == canonical(key)), key)


def _join(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


class _Builder:
    def __init__(self, events: Iterator[Any], origin: str) -> None:
        self._events = events
        self._origin = origin
        self._anchors: dict[str, tuple[Entry, int]] = {}
        self._values = 0
        self._aliased_values = 0

    def document(self, path: str) -> Entry:
        found = Entry(None, self._origin, path=path)
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                entry = self._entry(next(self._events), path, depth=0)
                if found.content is None:
                    found = entry
                elif entry.content is not None:
                    entry.fail("a second YAML document starts here; keep one to a file")
        return found

    def _entry(self, event: Any, path: str, depth: int, line: int = 0) -> Entry:
        here = Entry(None, self._origin, line or event.start_mark.line + 1, path)
        if depth > MAX_DEPTH:
            here.fail(_TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._aliased(str(event.anchor), here)
        if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", "!")):
            here.fail(f"the YAML tag {event.tag} is not supported; remove it")
        values_before = self._values
        self._values += 1
        content: str | list[Entry] | dict[str, Entry] | None
        if isinstance(event, yaml.ScalarEvent):
            content = None if not event.style and event.value in _NOTHING else event.value.strip()
        elif isinstance(event, yaml.SequenceStartEvent):
            content = [self._entry(item, path, depth + 1) for item in self._members()]
        else:
            content = self._mapping(path, depth + 1)
        entry = Entry(content, self._origin, here.line, path)
        if event.anchor:
            self._anchors[event.anchor] = (entry, self._values - values_before)
        return entry

    def _aliased(self, anchor: str, here: Entry) -> Entry:
        if anchor not in self._anchors:
            here.fail(f"the alias *{anchor} has no finished anchor; define &{anchor} before it")
        entry, size = self._anchors[anchor]
        self._values += size
        self._aliased_values += size
        if self._aliased_values > MAX_ALIASED_VALUES:
            here.fail(f"aliases repeat more than the limit of {MAX_ALIASED_VALUES:,} values")
        return replace(here, content=entry.content)

    def _mapping(self, path: str, depth: int) -> dict[str, Entry]:
        merged: dict[str, Entry] = {}
        own: dict[str, Entry] = {}
        for event in self._members():
            key_entry = self._entry(event, path, depth)
            key = event.value.strip() if isinstance(event, yaml.ScalarEvent) else key_entry.text()
            entry = self._entry(next(self._events), _join(path, key), depth, key_entry.line)
            if key == "<<":
                for source in entry.items() if isinstance(entry.content, list) else [entry]:
                    merged = {**source.named(), **merged}
            elif key in own:
                entry.fail(f"repeated key, first given on line {own[key].line}; keep one")
            else:
                own[key] = entry
        return {**merged, **own}

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event
