"""The output folder. Earlier results are replaced only on request, and other files never."""

import json
import os
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from oddic_ros.errors import BadInputError, listing, warn, writing
from oddic_ros.record.files.authorship import own_files
from oddic_ros.record.files.names import BAG, RUN_FILES, SUMMARY


def default_folder(name: str) -> Path:
    stem = f"{name}_{time.strftime('%Y%m%d_%H%M%S')}"
    folder = Path("oddic_results", stem)
    attempt = 1
    while folder.exists():
        attempt += 1
        folder = folder.with_name(f"{stem}_{attempt}")
    return folder


def summary_in(folder: Path) -> dict[str, Any]:
    """Empty if the run did not get as far as a verdict."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / SUMMARY).read_text(encoding="utf-8")))
    return {}


def verdict_in(folder: Path) -> str | None:
    return summary_in(folder).get("verdict")


def refuse_to_replace(folder: Path, names: Collection[str], remedy: str = "--overwrite") -> None:
    if earlier := [name for name in names if os.path.lexists(folder.expanduser() / name)]:
        raise BadInputError(
            f"{folder}: already holds results ({listing(earlier, most=4)}); "
            f"choose another folder, or replace them with {remedy}"
        )


def prepare_folder(
    folder: Path,
    names: Collection[str] = RUN_FILES,
    *,
    overwrite: bool = False,
    remedy: str = "--overwrite",
) -> Path:
    """Make the folder ready for results of these names, by removing the earlier ones."""
    folder = folder.expanduser().absolute()
    if not overwrite:
        refuse_to_replace(folder, names, remedy)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in own_files(folder, names):
            path.unlink()
            _remove_if_empty(path.parent, within=folder)
        # `ros2 bag record` makes its own folder.
        if BAG in names:
            _set_aside(folder / BAG)
    except OSError as error:
        raise BadInputError(
            f"{folder}: cannot be used as the output folder ({error.strerror}); choose another"
        ) from error
    if not os.access(folder, os.W_OK):
        raise BadInputError(f"{folder}: is not writable; choose another output folder")
    return folder


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """For a result in a prepared folder. Whatever still has its name is the user's."""
    _set_aside(path)
    with writing(path):
        yield path


def write_text(path: Path, text: str) -> None:
    with new_file(path):
        path.write_text(text, encoding="utf-8", errors="replace")


def _set_aside(path: Path) -> None:
    if os.path.lexists(path):
        others = (path.with_stem(f"{path.stem}.kept{n if n > 1 else ''}") for n in count(1))
        kept = path.rename(next(other for other in others if not os.path.lexists(other)))
        warn(f"{path} was not an earlier result, so it has been kept as {kept.name}")


def _remove_if_empty(folder: Path, within: Path) -> None:
    while folder != within and not any(folder.iterdir()):
        folder.rmdir()
        folder = folder.parent
