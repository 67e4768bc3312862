"""The failures that reach a user as a message rather than a traceback."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice
from pathlib import Path


class BadInputError(ValueError):
    """The user's file or argument is wrong. Commands exit with status 2."""


class RunError(RuntimeError):
    """The input was sound, but the work could not be done. Commands exit with status 1."""


class NotPassedError(Exception):
    """Under `--strict`, the verdict that has been given is no pass. The status is 3."""


class SettingError(BadInputError):
    """One named setting is wrong; whoever read it adds where it came from."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}"


def place(origin: str, line: int | None) -> str:
    return f"{origin}:{line}" if line else origin


def printable(text: str) -> str:
    """Keep text from a user's file from acting on the terminal."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def listing(names: Iterable[str], most: int = 12) -> str:
    """Join names for a message, cutting a long list short."""
    every = list(names)
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for a word that is not among the known ones."""
    candidates = list(islice(known, 1000))
    close = get_close_matches(word[:100], candidates, n=1, cutoff=0.75)
    options = f"use one of: {listing(candidates, most=24)}"
    return f"did you mean {close[0]!r}? Otherwise {options}" if close else options


def warn(*messages: str) -> None:
    for message in messages:
        print(f"warning: {printable(message)}", file=sys.stderr, flush=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """The error for a full disk does not itself say which file it was."""
    try:
        yield
    except OSError as error:
        raise RunError(f"{path}: cannot be written: {error.strerror or error}") from error


def exit_status(work: Callable[[], None]) -> int:
    """Do a command's work, and turn the failures that users can act on into a message."""
    try:
        work()
    except (BadInputError, RunError, OSError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, BadInputError) else 1
    except NotPassedError:
        return 3
    except MemoryError:
        print("error: out of memory; ask for fewer robots, rounds or runs", file=sys.stderr)
        return 1
    return 0
