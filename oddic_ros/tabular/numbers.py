"""A column's numbers, with either decimal mark, marks for thousands, or a unit after each."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from oddic_ros.arrays import Floats

# How programs write that there is no value.
MISSING = frozenset(
    ("", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", "-", "--")
) | {"---", "inf", "-inf", "+inf", ".nan", "n.a."}
_NUMBER = re.compile(
    r"([-+]?(?:\d[\d.,' ]*?|[.,]\d+)(?:[eE][-+]?\d+)?) ?((?:[^\W\d]|[°%])\D{0,7})?"
)
_STARTS_A_NUMBER = re.compile(r"[-+(]?[.,]?\d")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}' ’]\d{{3}})+(?:[{1}]\d*)?"  # noqa: RUF001
_IN_THOUSANDS = {
    ".": re.compile(_GROUPED.format(",", ".")),
    ",": re.compile(_GROUPED.format(*".,")),
}
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?")


class CellError(Exception):
    """`cell` is the text at fault, by which its row can be found."""

    def __init__(self, cell: str, problem: str) -> None:
        super().__init__(problem)
        self.cell = cell


class MarkError(CellError):
    """Only the user can say what the mark in a number such as 1,234 is."""


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def starts_a_number(cell: str) -> bool:
    return _STARTS_A_NUMBER.match(cell) is not None


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def unit_of(cells: Iterable[str]) -> str:
    """What follows every number, as in `20.1 °C`."""
    units = {found[2] or "" for found in map(_NUMBER.fullmatch, cells) if found}
    return units.pop() if len(units) == 1 else ""


def shows_decimal_comma(cells: Iterable[str]) -> bool:
    return any(_DECIMAL_COMMA.fullmatch(c) and not _MAY_BE_THOUSANDS.fullmatch(c) for c in cells)


def decimal_mark(cells: Sequence[str], *, comma_is_usual: bool) -> str:
    """The column's own numbers decide, and after them the custom of its file."""
    text = "\n".join(cells)
    if "," not in text or re.search(r",\d{3}[.,]", text):
        return "."
    if re.search(r"\.\d{3},", text):
        return ","
    is_comma = comma_is_usual or shows_decimal_comma(cells)
    for cell in cells:
        if ("." in cell if is_comma else "," in cell) and _MAY_BE_THOUSANDS.fullmatch(cell):
            raise MarkError(cell, "whose mark may be for decimals or thousands")
    return ","


def read_numbers(cells: Sequence[str], decimal: str) -> Floats:
    """NaN for a cell that is missing."""
    if decimal == ".":
        with suppress(ValueError):
            return np.array([float(cell or "nan") for cell in cells])
    return np.array([_number(cell, decimal) for cell in cells])


def _number(cell: str, decimal: str) -> float:
    plain = cell
    if _IN_THOUSANDS[decimal].fullmatch(cell):
        plain = re.sub(rf"[^-\d{decimal}]", "", cell)
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        if is_missing(cell):
            return math.nan
        raise CellError(cell, "which is not a plain number") from None
