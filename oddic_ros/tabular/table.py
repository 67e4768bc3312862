"""From text to rows of cells: a CSV file of any dialect, or an array pasted from a program."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

MOST_ROWS_ABOVE = 10
CHUNK = 2**20
# A spreadsheet's errors, such as #N/A and #REF!, are no comments.
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|sep=|```)")
_MAY_HEAD = re.compile(r"\s*#|%time")
_NOTE_OVER_LINES = re.compile(r'(?m)(?<=[,;\t])"[^"\n]+(?:\n[^"\n]*){1,20}"(?=[,;\t]|$).*')
_TRAILING_COMMENT = re.compile(r"\s+(?:#|%|//)\s.*")
_RULER = re.compile(r"[\s|:+]*[-=]{3}[-=\s|:+]*")
_QUOTED = re.compile(r'"[^"]*"')
# NetworkX ends a line with the link's attributes, as a Python dictionary.
_ATTRIBUTES = re.compile(r"(\{.*\})\s*$")
_ARRAY = re.compile(
    r"\s*(?:[\w.]+\s*=\s*)?(?:[\d./()]+\s*\*\s*)?(?:[\w.]+\(\s*)*\[(.*)\]([^\[\]]*)", re.DOTALL
)
# What may follow an array and leave its zeros where they are.
_HARMLESS = re.compile(r"([\s);,]|dtype=[\w.]+|shape=\([\d, ]+\)|[*/]\s*[\d.]+)*")
_INNER_LIST = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_SAMPLE = 50

# Its number, from 1, and its text.
Line = tuple[int, str]


class TableError(Exception):
    """Whoever knows the file's name adds it. Line 0 stands for the whole file."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Its empty rows and columns are left out."""

    rows: list[Row]
    # None where spaces divide the cells, so that no cell can be blank.
    delimiter: str | None = None
    comment: Row | None = None
    # Then a table with blank cells may have lost a robot's row and another's column.
    lost_rows_and_columns: bool = False


def chunks(text: str) -> Iterator[str]:
    """Whole lines, about a megabyte at a time."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + CHUNK) + 1 or len(text)
        yield text[start:end]
        start = end


def data_lines(text: str, comment: re.Pattern[str] = _TRAILING_COMMENT) -> Iterator[Line]:
    """`comment` is what may follow the data on a line."""
    if '"' in text:
        # The breaks move to the end of the row, so that later lines keep their numbers.
        text = _NOTE_OVER_LINES.sub(
            lambda note: note[0].replace("\n", " ") + "\n" * note[0].count("\n"), text
        )
    lines = (line for chunk in chunks(text) for line in chunk.removesuffix("\n").split("\n"))
    return (
        (number, comment.sub("", line) if "#" in line or "%" in line else line)
        for number, line in enumerate(lines, 1)
        if line.strip(',;\t|" ') and not _COMMENT.match(line) and not _RULER.fullmatch(line)
    )


def read_table(text: str, lines: Sequence[Line]) -> Table:
    """`lines` are the text's `data_lines`."""
    if "[" in text and (array := array_rows(lines)) is not None:
        return Table(array)
    delimiter = delimiter_of(lines)
    if not (rows := list(split_rows(lines, delimiter))):
        return Table([])
    comment = comment_above(text, lines[0][0], delimiter)
    if (narrowed := _without_empty_columns(rows)) is rows:
        return Table(rows, delimiter, comment)
    has_empty_row = re.search(r"(?m)^ *[,;\t|][,;\t| ]*$", text) is not None
    return Table(narrowed, delimiter, comment, has_empty_row)


def split_rows(lines: Iterable[Line], delimiter: str | None) -> Iterator[Row]:
    return (row for each in lines if any((row := _split(*each, delimiter)).cells))


def comment_above(text: str, line: int, delimiter: str | None) -> Row | None:
    """The last, which is where NumPy and `rostopic echo -p` put their headings."""
    above = enumerate(text.split("\n", line - 1)[:-1], 1)
    comments = [(n, each.lstrip("#% ")) for n, each in above if _MAY_HEAD.match(each)]
    return _split(*comments[-1], delimiter) if comments else None


def array_rows(lines: Sequence[Line]) -> list[Row] | None:
    """None unless the lines are an array, as a program writes one."""
    array = _ARRAY.fullmatch("\n".join(line for _, line in lines))
    return array and list(_array_rows(array, [number for number, _ in lines]))


def is_apart(row: Row, rest: Sequence[Row]) -> bool:
    """Whether a blank line sets it off from the rest, as it does a title."""
    return len(rest) > 1 and rest[0].line - row.line > rest[1].line - rest[0].line


def column_of(rows: Iterable[Row], column: int) -> list[str]:
    return [cells[column] if column < len(cells) else "" for _, cells in rows]


def width_of(rows: Iterable[Row]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def shown(row: Row) -> str:
    return f"line {row.line} ({', '.join(filter(None, row.cells))[:60]})"


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    """A title alone in its row does not fill a column."""
    width, used = width_of(rows), set[int]()
    for place, row in enumerate(rows):
        filled = [column for column, cell in enumerate(row.cells) if cell]
        used.update(filled if len(filled) > 1 or place >= min(2, len(rows) - 1) else ())
        if len(used) == width:
            return rows
    kept = ([cell for column, cell in enumerate(row.cells) if column in used] for row in rows)
    return [
        Row(row.line, cells if any(cells) else list(filter(None, row.cells)))
        for row, cells in zip(rows, kept, strict=True)
    ]


def delimiter_of(lines: Sequence[Line]) -> str | None:
    """The mark that most lines have. Beside another, a comma is a decimal mark or in a note."""
    bare = [_QUOTED.sub("", _ATTRIBUTES.sub("", line)) for _, line in lines[-_SAMPLE:]]
    counts = {mark: sum(mark in line for line in bare) for mark in ";\t|,"}
    mark = max(counts, key=counts.__getitem__)
    is_spaced = sum(len(line.split()) > 1 for line in bare) > counts[mark]
    # Tabs that only indent, or that line cells up, do not mark blank ones.
    is_ragged = mark == "\t" and len({line.count(mark) for line in bare}) > 1
    if is_ragged and len({len(line.split()) for line in bare}) == 1 and bare[0][:1] != mark:
        return None
    return mark if counts[mark] and not (is_spaced and mark not in bare[-1]) else None


def _split(number: int, line: str, delimiter: str | None) -> Row:
    attributes = "{" in line and _ATTRIBUTES.search(line)
    line = line[: attributes.start()].rstrip(" \t,;") if attributes else line
    if '"' not in line:
        cells = line.split(delimiter)
    else:
        try:
            spaced = line if delimiter else line.replace("\t", " ").strip()
            cells = next(csv.reader([spaced], delimiter=delimiter or " ", skipinitialspace=True))
        except csv.Error as error:
            raise TableError(number, f"{error}; save it as CSV") from error
    cells = [cell.strip().strip("'") for cell in cells]
    return Row(number, [*cells, attributes[1]] if attributes else cells)


def _array_rows(array: re.Match[str], numbers: Sequence[int]) -> Iterator[Row]:
    """Python nests a list for each row. MATLAB ends one with a semicolon or with the line."""
    inside = array[1]
    line, position = array.string.count("\n", 0, array.start(1)), 0
    if is_nested := bool(_INNER_LIST.search(inside)):
        is_sound = not _INNER_LIST.sub("", inside).strip(", \t\n;")
    else:
        inside = re.sub(r"\.\.\.[ \t]*\n", lambda dots: " " * len(dots[0]), inside)
        is_sound = not re.search(r"[\[\]=]", inside)
    if not is_sound or not _HARMLESS.fullmatch(array[2]):
        problem = "holds more than one plain array; keep just one, and no code that works on it"
        raise TableError(numbers[line], problem)
    for row in (_INNER_LIST if is_nested else re.compile(r"([^;\n]+)")).finditer(inside):
        line += array.string.count("\n", array.start(1) + position, array.start(1) + row.start())
        position = row.start()
        if cells := re.findall(r"""[^\s,'"]+""", row[1]):
            yield Row(numbers[line], cells)
