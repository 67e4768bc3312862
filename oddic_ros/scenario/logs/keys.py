"""The keys that name a log's columns, and the question that asks for them."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from oddic_ros.errors import listing
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.logs.samples import EVERYONE
from oddic_ros.scenario.sections.robots import by_robot
from oddic_ros.tabular.sheet import Column, Sheet

# For `time` or `robot`: the file has no such column.
NONE = "none"
DECIMAL_MARKS = {"decimal comma": ",", "decimal point": "."}
_PLAIN = re.compile(r"(?!null$)[\w/][\w/.() -]*(?<! )", re.IGNORECASE)
_NOTE = re.compile(r"(.*\S)\s*\(([^()]+)\)")

Names = tuple[str, ...]


class Choice(NamedTuple):
    """What `columns` says. It is a list, or else it gives each robot its own."""

    names: Names = ()
    of_robots: tuple[tuple[str, Names], ...] = ()
    # Written `[[a, b]]`, the names are one vector even if there are as many robots.
    is_vector: bool = False

    @property
    def every_name(self) -> Names:
        return (*self.names, *(name for _, names in self.of_robots for name in names))

    def as_key(self, note: str = "") -> str:
        def noted(names: Names) -> Names:
            return (f"{names[0]} ({note})", *names[1:]) if note else names

        if self.of_robots:
            pairs = (f"{robot}: {_one_or_more(noted(names))}" for robot, names in self.of_robots)
            return f"columns: {{{', '.join(pairs)}}}"
        listed = _list(noted(self.names))
        return f"columns: [{listed}]" if self.is_vector else f"columns: {listed}"


class Keys(NamedTuple):
    # For EVERYONE, or else for each robot that has times of its own.
    time: tuple[tuple[str, Names], ...] = ()
    robot: Names = ()
    columns: Choice = Choice()
    decimal: str = ""


class QuestionError(Exception):
    """The file can be read in several ways. Each of the `answers` is a key that chooses one."""

    def __init__(self, doubt: str, answers: Iterable[str], line: int = 0) -> None:
        super().__init__(doubt)
        self.answers, self.line = list(dict.fromkeys(answers)), line


class Questions(list[QuestionError]):
    """The user gets them all at once."""

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except QuestionError as question:
            self.append(question)

    def __str__(self) -> str:
        def worded(question: QuestionError) -> str:
            answers = " or ".join(f"`{each}`" for each in question.answers)
            return f"{question}; beside `file`, write {answers}." if answers else f"{question}."

        return " Also, ".join(map(worded, self))


def read_keys(signal: Entry, robots: Sequence[str]) -> Keys:
    signal.keywords(["file", "time", "robot", "columns"])
    marks = [""]

    def names(entry: Entry) -> Names:
        noted = [with_note(each.text(), DECIMAL_MARKS) for each in entry.one_or_more()]
        marks.extend(DECIMAL_MARKS[note] for _, note in noted if note)
        return tuple(name for name, _ in noted)

    def of_robots(entry: Entry) -> tuple[tuple[str, Names], ...]:
        if not isinstance(entry.content, dict):
            return ((EVERYONE, found),) if (found := names(entry)) else ()
        listed = by_robot(entry, robots, every=False)
        return tuple((name, found) for name, each in listed.items() if (found := names(each)))

    columns = signal.section("columns")
    if isinstance(columns.content, dict):
        choice = Choice(of_robots=of_robots(columns))
    elif len(items := columns.one_or_more()) == 1 and isinstance(items[0].content, list):
        choice = Choice(names(items[0]), is_vector=True)
    else:
        choice = Choice(names(columns))
    time, robot = of_robots(signal.section("time")), names(signal.section("robot"))
    return Keys(time, robot, choice, marks[-1])


def with_note(name: str, notes: Iterable[str]) -> tuple[str, str]:
    """Takes `when (ms)` apart, if what is in the brackets is one of these notes."""
    found = _NOTE.fullmatch(name)
    return (found[1], found[2].lower()) if found and found[2].lower() in notes else (name, "")


def key(name: str, values: Sequence[str]) -> str:
    return f"{name}: {_one_or_more(values)}"


def column_named(sheet: Sheet, name: str, under: str) -> Column:
    if column := sheet.find(name):
        return column
    raise QuestionError(f"has no column {name[:60]!r}, which `{under}` names", ())


def columns_found(sheet: Sheet) -> str:
    def shown(column: Column) -> str:
        example = f"such as {column.sample[0][:30]}" if column.sample else "empty"
        return f"{column.number} {column.heading[:60] or f'({example})'}"

    opening = "Its" if sheet.has_headings else "It has no headings, and its"
    return f"{opening} columns are {listing(map(shown, sheet.columns), most=40)}"


def _one_or_more(names: Sequence[str]) -> str:
    return _in_yaml(names[0]) if len(names) == 1 else _list(names)


def _list(names: Sequence[str]) -> str:
    return f"[{', '.join(map(_in_yaml, names))}]"


def _in_yaml(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else json.dumps(name, ensure_ascii=False)
