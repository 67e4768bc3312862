"""Tables, and remarks. Remarks go to standard error, which leaves standard output to results."""

import sys
from collections.abc import Iterable, Sequence

from oddic_ros.columns import in_columns


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    print(in_columns(headings, rows))
