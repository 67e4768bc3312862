"""Warnings and progress. They go to standard error, which leaves standard output to results."""

import sys
import time
from collections.abc import Iterable, Sequence


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Progress:
    """Silent for quick work; then one line that is redrawn, or a line now and then in a log."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._redraw = sys.stderr.isatty()
        self._next_at = time.monotonic() + 1.0
        self._drawn = False

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def __call__(self, done: int, total: int | None) -> None:
        if (now := time.monotonic()) < self._next_at:
            return
        self._next_at = now + (0.2 if self._redraw else 5.0)
        share = f" of {total:,} ({done / total:.0%})" if total else ""
        line = f"{self._unit}: {done:,}{share}"
        self._drawn = self._redraw
        print(line, end="\x1b[K\r" if self._redraw else "\n", file=sys.stderr, flush=True)


def print_table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    def shown(cell: object) -> str:
        return f"{cell:.3g}" if isinstance(cell, float) else "-" if cell is None else str(cell)

    lines = [list(headings), *(list(map(shown, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
