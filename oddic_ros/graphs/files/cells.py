"""What one cell of a table can mean."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from oddic_ros.graphs.names import NAME_PATTERN

_YES = ("true", "yes", "y", "x", "on", "up", "✓", "✔", "wahr", "vrai")
_NO = ("false", "no", "n", "off", "down", "falsch", "faux")
_TRUTHS = {**dict.fromkeys(_YES, 1.0), **dict.fromkeys(_NO, 0.0)}
_WHOLE = re.compile(r"([0-9]{1,30})([.,]0*)?")
_REMEMBERED = 2**17


@lru_cache(_REMEMBERED)
def number(cell: str) -> float | None:
    """Also a fraction, or one with a decimal comma."""
    above, stroke, below = cell.replace(",", ".").removesuffix("%").partition("/")
    try:
        value = float(above) / float(below) if stroke else float(above)
    except (ValueError, ZeroDivisionError):
        return None
    return value if math.isfinite(value) and "_" not in cell else None


@lru_cache(_REMEMBERED)
def weight(cell: str) -> float | None:
    """A number, or a word for yes or no."""
    return _TRUTHS.get(cell.lower(), number(cell))


@lru_cache(_REMEMBERED)
def label(cell: str) -> str:
    """A spreadsheet may have turned the label 3 into 3.0, and NumPy into 3.000e+00."""
    if whole := _WHOLE.fullmatch(cell):
        return str(int(whole[1]))
    value = number(cell) if cell[:1].isdecimal() and "e" in cell.lower() else None
    return str(int(value)) if value is not None and value % 1 == 0 else cell


def is_numeral(text: str) -> bool:
    return text.isascii() and text.isdecimal()


def is_name(text: str) -> bool:
    return NAME_PATTERN.fullmatch(text) is not None


def is_label(text: str) -> bool:
    return is_numeral(text) or is_name(text)


def are_of_one_kind(labels: Iterable[str]) -> bool:
    """Robots are all numbered or all named."""
    every = set(labels)
    return all(map(is_numeral, every)) or not any(number(each) is not None for each in every)


def counts_up(cells: Sequence[str]) -> bool:
    """From 0 or 1, as an index does."""
    return len(cells) > 1 and any(
        all(number(cell) == place for place, cell in enumerate(cells, first)) for first in (0, 1)
    )
