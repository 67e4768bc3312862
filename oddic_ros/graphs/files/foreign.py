"""Formats that are recognised but not read, each with the way to convert it."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from oddic_ros.errors import BadInputError
from oddic_ros.text import read_text


class _Format(NamedTuple):
    name: str
    remedy: str
    # How its files begin, and what their names end in.
    signature: str | None
    suffixes: tuple[str, ...] = ()


_AS_CSV = "save the sheet as CSV"
_AS_GRAPHML = "open it in Gephi or yEd, and export it as GraphML"
_SAVE = "in Python, run numpy.savetxt('graph.csv', {}, delimiter=',')"
_BINARY = (
    _Format("a NumPy archive", _SAVE.format("numpy.load(FILE)[NAME]"), None, (".npz",)),
    _Format("a NumPy array (.npy)", _SAVE.format("numpy.load(FILE)"), "\x93NUMPY"),
    _Format("a Gephi project", _AS_GRAPHML, None, (".gephi",)),
    _Format("a spreadsheet (xlsx or ods), or a zip", _AS_CSV, "PK\x03\x04", (".xlsx", ".ods")),
    _Format("a spreadsheet (xls)", _AS_CSV, "\xd0\xcf\x11\xe0"),
    _Format(
        "a MATLAB .mat file", "in MATLAB, run writematrix(A, 'graph.csv')", r"MATLAB \d\.\d MAT"
    ),
    _Format("HDF5", "save the matrix as CSV", "\x89HDF"),
    _Format("compressed", "unpack it", "\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ"),
    _Format("a Python pickle", "save the graph with networkx.write_graphml", "\x80[\x02-\x05]"),
    _Format("a picture or a PDF", "list its links, two robots to a line", "\x89PNG|\xff\xd8|%PDF"),
)
_TEXT = (
    _Format(
        "Graphviz DOT",
        "run Graphviz's `gv2gml FILE > graph.gml`, after turning round any edge with dir=back",
        r"(?is)(\s|//[^\n]*\n|#[^\n]*\n|/\*([^*]|\*(?!/))*\*/)*(strict\s+)?(di)?graph\b[^\[{]*\{",
    ),
    _Format(
        "Matrix Market",
        _SAVE.format("scipy.sparse.coo_matrix(scipy.io.mmread(FILE)).toarray()"),
        "%%MatrixMarket",
    ),
    _Format(
        "JSON, but not NetworkX's node-link form",
        "save it as CSV, with a link on each row",
        r"""\s*(\[\s*\{|\{\s*["']?(?!graph\b)\w+["']?\s*:\s*\{)""",
    ),
    _Format("GDF", _AS_GRAPHML, r"\s*nodedef>"),
    _Format("UCINET DL", _AS_GRAPHML, r"(?i)\s*dl\s+(n\s*=|format)"),
    _Format("Trivial Graph Format", _AS_GRAPHML, None, (".tgf",)),
    _Format(
        "Mermaid", "keep only its lines of links", r"\s*(graph|flowchart)\s+(TD|TB|LR|RL|BT)\b"
    ),
    _Format(
        "graph6 or sparse6",
        "read it with NetworkX, and save it with networkx.write_graphml",
        ">>(graph|sparse)6<<",
        (".g6", ".s6"),
    ),
    _Format(
        "a multiline adjacency list",
        "read it with networkx.read_multiline_adjlist, and save it with networkx.write_graphml",
        r"(#[^\n]*\n)*(\S+ 0\n)*\S+ \d+\n\S+ \{",
    ),
)


def read_graph_text(path: Path) -> str:
    """The text of a graph file, unless it is in one of these formats."""
    # Any failure to open it is reported when the text is read.
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                _refuse_any(_BINARY, path, file.read(32).decode("latin-1"))
    text = read_text(path)
    _refuse_any(_TEXT, path, text[:2000])
    return text


def _refuse_any(formats: tuple[_Format, ...], path: Path, start: str) -> None:
    for name, remedy, signature, suffixes in formats:
        if path.suffix.lower() in suffixes or (signature and re.match(signature, start)):
            raise BadInputError(f"{path}: is {name}, which is not read; {remedy}")
