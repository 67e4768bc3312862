"""A file or a bag that a scenario names."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

Content = TypeVar("Content")


class Attachment:
    """It keeps what was made of the file, so a study's workers need neither the file nor time."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._kept: dict[Hashable, Any] = {}

    def read(self, reader: Callable[..., Content], *arguments: Hashable) -> Content:
        """What `reader(path, *arguments)` gives."""
        if (call := (reader, arguments)) not in self._kept:
            self._kept[call] = reader(self._path, *arguments)
        content: Content = self._kept[call]
        return content


# From the name that is written in a scenario.
Attach = Callable[[str], Attachment]
