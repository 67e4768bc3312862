"""What a user is told of a file that was read."""

from typing import NamedTuple

from oddic_ros.errors import printable


class Account(NamedTuple):
    """What was read, in one line, and what was doubtful. Empty where there was no file."""

    summary: str = ""
    warnings: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        lines = [self.summary, *(f"warning: {each}" for each in self.warnings)]
        return [printable(line) for line in lines if line]
