"""Where a function or a class was written."""

import hashlib
import inspect
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from oddic_ros.errors import place


class Origin(NamedTuple):
    module: str
    name: str
    file: str
    line: int

    def __str__(self) -> str:
        return place(self.file, self.line)

    @property
    def is_built_in(self) -> bool:
        return self.module.startswith("oddic_ros.")

    def redefines(self, earlier: "Origin") -> bool:
        """As when a notebook's cell is run again, or an installed file is also a plug-in."""
        is_same_place = self.module == earlier.module or self.file == earlier.file
        is_another_cell = self.module == earlier.module == "__main__" and self.file != earlier.file
        return is_another_cell or (self.name == earlier.name and is_same_place)


def origin_of(code: Any, method: str) -> Origin:
    module, name = str(code.__module__), getattr(code, "__qualname__", type(code).__name__)
    # A class does not know its line, but its methods do.
    function = inspect.unwrap(getattr(code, method, code) if isinstance(code, type) else code)
    with suppress(AttributeError):
        return Origin(module, name, function.__code__.co_filename, function.__code__.co_firstlineno)
    return Origin(module, name, module, 0)


def digest_of(origins: Iterable[Origin]) -> str:
    """Of the users' files among these, so that an edit shows. Empty if there are none."""
    digests = []
    for file in {origin.file for origin in origins if not origin.is_built_in}:
        with suppress(OSError):
            digests.append(hashlib.sha256(b"\n".join(Path(file).read_bytes().splitlines())))
    return "".join(sorted(digest.hexdigest() for digest in digests))
