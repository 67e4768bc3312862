"""The one place where a user's file becomes text, and a user's word a keyword."""

import codecs
import re
from pathlib import Path

from oddic_ros.errors import BadInputError

MAX_FILE_BYTES = 32 * 2**20

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f]")
# What word processors and web pages put in place of plain characters.
_PLAIN = {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": "", "\f": ""}
_SPELLINGS = {
    "center": "centre",
    "neighbours": "in_neighbours",
    "twiststamped": "twist_stamped",
}


def canonical(word: str) -> str:
    """One spelling for a keyword, whatever its case, hyphens or side of the Atlantic."""
    plain = re.sub(r"[- ]", "_", word.strip().lower()).replace("neighbor", "neighbour")
    return _SPELLINGS.get(plain, plain)


def read_text(
    path: Path,
    most_bytes: int = MAX_FILE_BYTES,
    remedy: str = "use generators in place of long lists",
) -> str:
    """The file's text, with plain spaces and `\\n` for every kind of line end."""
    try:
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            is_over = path.stat().st_size > most_bytes
            raw = b"" if is_over else file.read(most_bytes + 1)
    except OSError as error:
        raise BadInputError(f"{path}: cannot be read: {error.strerror}") from error
    if is_over or len(raw) > most_bytes:
        raise BadInputError(f"{path}: larger than the limit of {most_bytes // 2**20} MiB; {remedy}")
    text = _decode(raw, path).replace("\r\n", "\n").replace("\r", "\n")
    # A logger that loses its power leaves zeros at the end.
    text = text.rstrip("\x1a\x00")
    for unusual, plain in _PLAIN.items():
        text = text.replace(unusual, plain)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise BadInputError(
            f"{path}:{line}: holds the control character {control.group()!r}; "
            "save the file as plain UTF-8 text"
        )
    return text


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:4].count(0) == 2:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInputError(f"{path}: damaged {encoding} text; save it as UTF-8") from error
        # Names and numbers are ASCII, so the choice of code page touches little but comments.
        return raw.decode("cp1252", errors="replace")
