"""Files that hold a table, but not as text. Each is named, with the way to convert it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from oddic_ros.errors import BadInputError


class Format(NamedTuple):
    name: str
    remedy: str
    # How its files begin, and what their names end in.
    signature: str | None
    suffixes: tuple[str, ...] = ()


_AS_CSV = "save the sheet as CSV"
FROM_PANDAS = "read it with pandas, and save it with to_csv"
SAVE_ARRAY = "in Python, run numpy.savetxt('table.csv', {}, delimiter=',')"
_BINARY = (
    Format("a NumPy archive", SAVE_ARRAY.format("numpy.load(FILE)[NAME]"), None, (".npz",)),
    Format("a NumPy array (.npy)", SAVE_ARRAY.format("numpy.load(FILE)"), "\x93NUMPY"),
    Format("a spreadsheet (xlsx or ods), or a zip", _AS_CSV, "PK\x03\x04", (".xlsx", ".ods")),
    Format("a spreadsheet (xls)", _AS_CSV, "\xd0\xcf\x11\xe0"),
    Format(
        "a MATLAB .mat file", "in MATLAB, run writematrix(A, 'table.csv')", r"MATLAB \d\.\d MAT"
    ),
    Format("HDF5", "save the table as CSV", "\x89HDF"),
    Format("Parquet or Feather", FROM_PANDAS, "PAR1[\x00-\x1f]|ARROW1\x00"),
    Format("compressed", "unpack it", "\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ"),
)


def refuse_binary(path: Path, own: Iterable[Format] = ()) -> None:
    """`own` are formats that only this kind of table comes in."""
    # Any failure to open it is reported when the text is read.
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                refuse_any([*own, *_BINARY], path, file.read(32).decode("latin-1"))


def refuse_any(formats: Iterable[Format], path: Path, start: str) -> None:
    for name, remedy, signature, suffixes in formats:
        if path.suffix.lower() in suffixes or (signature and re.match(signature, start)):
            raise BadInputError(f"{path}: is {name}, which is not read; {remedy}")
