"""A progress bar for long work, on standard error, which leaves standard output to results."""

import sys
import time

_BAR = 20


class Progress:
    """Silent for quick work; then one line that is redrawn, or a line now and then in a log."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
        self._redraws = self._is_notebook or sys.stderr.isatty()
        self._next_at = time.monotonic() + 1.0
        self._drawn: tuple[int, int | None] | None = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self._drawn and self._is_notebook:
            # A notebook cannot erase a line, so the bar ends full.
            done, total = self._drawn
            self._print(f"\r{self._line(done if failure else total or done, total)}\n")
        elif self._drawn:
            self._print("\r\x1b[K")

    def __call__(self, done: int, total: int | None) -> None:
        if (now := time.monotonic()) < self._next_at:
            return
        self._next_at = now + (0.2 if self._redraws else 5.0)
        line = self._line(done, total)
        if not self._redraws:
            self._print(f"{line}\n")
            return
        self._drawn = done, total
        self._print(f"\r{line}" if self._is_notebook else f"{line}\x1b[K\r")

    def _line(self, done: int, total: int | None) -> str:
        line = f"{self._unit}: {done:,}"
        if not total:
            return line
        bar = f"[{'#' * (_BAR * min(done, total) // total):<{_BAR}}] " * self._redraws
        return f"{bar}{line} of {total:,} ({done / total:.0%})"

    @staticmethod
    def _print(text: str) -> None:
        print(text, end="", file=sys.stderr, flush=True)
