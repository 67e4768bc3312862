"""Refuses a table that is past a limit, in a fraction of the time that reading it would take."""

import re

from oddic_ros.errors import BadInputError
from oddic_ros.graphs.generators import MAX_LINKS
from oddic_ros.graphs.names import MAX_ROBOTS
from oddic_ros.tabular.table import CHUNK, MOST_ROWS_ABOVE, chunks

# The first two cells of a row whose third is not 0.
_LINK = re.compile(r"""(?m)^[ "]*(\w+)[ \t,;|"]+(\w+)\b(?![ \t,;|"]+0(?:[.,]0*)?(?![\w.]))""")
_LATER_ZERO = re.compile(r"""(?i)[ \t,;|"](?:0(?:[.,]0*)?|false)(?![\w.])""")
_CELL = re.compile(r"[^\s,;|]+")
_NO_LINK = re.compile(r"(?i)[\[\]\"-]*(0([.,]0*)?(e[-+]?0+)?|false|no)?[\[\]\"]*")
_MOST_CELLS_OF_A_LINK = 12


def refuse_too_large(text: str, *, is_two_way: bool) -> None:
    """Each count is a lower bound, unless links are repeated."""
    if len(text) < CHUNK:
        return
    most = MAX_LINKS + MOST_ROWS_ABOVE
    rows = text.count("\n") - text.count("\n\n") - text.count("\n#")
    if len(_CELL.findall(text.rstrip().rpartition("\n")[2])) > _MOST_CELLS_OF_A_LINK:
        is_over = _has_more_entries(text, most)
    elif rows > most and rows - len(_LATER_ZERO.findall(text)) > most:
        is_over = True
    else:
        is_over = rows > MAX_ROBOTS and _has_more_pairs(text, most // 2 if is_two_way else most)
    if is_over:
        raise BadInputError(
            f"has more links than the limit of {MAX_LINKS:,}; use fewer robots or a sparser graph"
        )


def _has_more_pairs(text: str, most: int) -> bool:
    pairs, robots = set[int](), set[str]()
    for chunk in chunks(text):
        links = _LINK.findall(chunk)
        pairs.update(hash(first) ^ hash(second) for first, second in links)
        # The first cell may be an index.
        robots.update(second for _, second in links)
        if len(robots) > MAX_ROBOTS + MOST_ROWS_ABOVE:
            raise BadInputError(f"has more robots than the limit of {MAX_ROBOTS:,}; use fewer")
        if len(pairs) > most:
            return True
    return False


def _has_more_entries(text: str, most: int) -> bool:
    """In a matrix or an adjacency list. Each row may also hold its label and the diagonal."""
    # Beside semicolons, a comma is a decimal mark.
    plain, links = text.replace(";" if ";" in text else ",", " "), 0
    for line in plain.split("\n")[1:]:
        row = line.split()
        zeros = sum(row.count(cell) for cell in set(row) if _NO_LINK.fullmatch(cell))
        links += max(len(row) - zeros - 2, 0)
        if links > most:
            return True
    return False
