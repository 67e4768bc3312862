"""Turns a bag's bytes into messages, of standard types or of a lab's own."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from oddic_ros.bags.storage import unpacked
from oddic_ros.errors import BadInputError

_BETWEEN_FILES = "=" * 80 + "\n"


def decoder(kind: str, definition: str) -> Callable[[bytes], Any]:
    """`definition` is the type's text in the bag, if it is there."""
    store = _store(kind, definition)
    return lambda raw: store.deserialize_cdr(unpacked(raw), kind)


@cache
def _store(kind: str, definition: str) -> Any:
    # The library has many ways to fail on a definition that is cut short.
    with suppress(Exception):
        store = get_typestore(Stores.EMPTY)
        store.register(_parsed(kind, definition))
        store.get_msgdef(kind)
        return store
    # Only Humble's bags hold no definitions, and Range has gained a field since.
    store = get_typestore(Stores.ROS2_HUMBLE)
    _add_installed(store, kind)
    return store


def _parsed(kind: str, definition: str) -> Any:
    if not definition.startswith(f"{_BETWEEN_FILES}IDL: "):
        return get_types_from_msg(definition, kind) if definition else {}
    files = (each.partition("\n")[2] for each in definition.split(_BETWEEN_FILES)[1:])
    return {name: fields for text in files for name, fields in get_types_from_idl(text).items()}


def _add_installed(store: Any, kind: str) -> None:
    """From the `.msg` files of the workspaces that are sourced."""
    if kind in store.types:
        return
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    is_a_name = all(map(str.isidentifier, kind.split("/")))
    paths = (Path(prefix, "share", f"{kind}.msg") for prefix in prefixes if is_a_name)
    if not (path := next(filter(Path.is_file, paths), None)):
        raise BadInputError(
            f"the bag does not define {kind[:100]}; source the workspace that has that type"
        )
    types = get_types_from_msg(path.read_text("utf-8", "replace"), kind)
    store.register(types)
    for inner in _names_in(types[kind][1]):
        _add_installed(store, inner)


def _names_in(fields: Any) -> list[str]:
    if isinstance(fields, str):
        return [fields] if "/" in fields else []
    is_nested = isinstance(fields, list | tuple)
    return [name for each in fields for name in _names_in(each)] if is_nested else []
