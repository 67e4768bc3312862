"""Finds the class of an installed message type from its name."""

import re
from functools import lru_cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_TYPE = re.compile(r"([a-z][a-z0-9_]*)/msg/([A-Z][A-Za-z0-9]*)")


@lru_cache
def installed_message(kind: str) -> Any:
    """The class for a name such as `sensor_msgs/msg/Range`, or None."""
    if not (named := _TYPE.fullmatch(kind)):
        return None
    package, name = named.groups()
    try:
        # The name comes from the network, so it may import only a package of messages.
        folders = getattr(find_spec(package), "submodule_search_locations", None) or ()
        if any(Path(folder, "msg").is_dir() for folder in folders):
            return getattr(import_module(f"{package}.msg"), name, None)
    except (ImportError, ValueError, OSError):
        pass
    return None
