"""CSV files, written as a run goes and at full precision."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from oddic_ros.arrays import Floats, Mask
from oddic_ros.errors import writing
from oddic_ros.record.files.folder import new_file
from oddic_ros.simulation.block import Block

_NUMBER = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+)?")


def text_cell(text: str) -> str:
    """Quote text for CSV, and keep a spreadsheet from running it as a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        text = "'" + text
    if any(character in text for character in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value if _NUMBER.fullmatch(value) else text_cell(value)
    return "" if value is None else repr(value)


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with closing(Table(path, columns)) as table:
        table.write_rows(rows)


class Table:
    def __init__(self, path: Path, columns: Sequence[str], whole: Collection[str] = ()) -> None:
        """The columns `whole` hold whole numbers."""
        self._kinds = [int if name in whole else float for name in columns]
        with new_file(path) as self._path:
            self._file = path.open("x", encoding="utf-8", newline="")
        self.write_rows([columns])

    def write_rows(self, rows: Iterable[Iterable[object]]) -> None:
        self.write_lines(",".join(map(_cell, row)) for row in rows)

    def write_numbers(self, rows: Floats) -> None:
        """NaN leaves a cell empty."""
        self.write_rows(
            [None if math.isnan(x) else kind(x) for kind, x in zip(self._kinds, row, strict=True)]
            for row in rows.tolist()
        )

    def write_lines(self, lines: Iterable[str]) -> None:
        if text := "\n".join(lines):
            with writing(self._path):
                self._file.write(text + "\n")
                self._file.flush()

    def close(self) -> None:
        with writing(self._path):
            self._file.close()


class StateTable(Table):
    def __init__(self, path: Path, robots: Sequence[str], dimension: int) -> None:
        super().__init__(path, ["round", "robot", *(f"x{i}" for i in range(dimension))])
        self._names = np.array([text_cell(name) for name in robots], dtype=object)

    def write(self, block: Block, listed: Mask | None = None) -> None:
        """By default, a state that is NaN is not listed."""
        rows, robots = np.nonzero(~np.isnan(block.states[:, :, 0]) if listed is None else listed)
        rounds = np.array([str(number) for number in block.rounds.tolist()], dtype=object)
        coordinates = [map(repr, each) for each in block.states[rows, robots].T.tolist()]
        cells = zip(rounds[rows].tolist(), self._names[robots].tolist(), *coordinates, strict=True)
        self.write_lines(map(",".join, cells))
