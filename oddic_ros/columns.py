"""Results as a table of plain text."""

from collections.abc import Iterable, Sequence


def as_cell(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) else "-" if value is None else str(value)


def in_columns(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [list(headings), *(list(map(as_cell, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
