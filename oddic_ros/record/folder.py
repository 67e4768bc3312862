"""The output folder, in which earlier results are never replaced unasked."""

import json
import os
import shutil
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from oddic_ros.errors import BadInputError, listing

STATES = "states.csv"
CONVERGENCE = "convergence.csv"
SUMMARY = "summary.json"
SCENARIO = "expanded_scenario.yaml"
POSES = "poses.csv"
REPORT = "report.html"
TRAJECTORIES = "trajectories.png"
METRIC = "convergence.png"
GRAPH = "graph.png"
TIMING = "timing.png"
PATHS = "paths.png"
ANIMATION = "motion.gif"
WHAT_IF = "what_if.png"
WHAT_IFS = "what_if"
BAG = "bag"
RUN_FILES = (
    *(STATES, CONVERGENCE, SUMMARY, SCENARIO, POSES, REPORT),
    *(TRAJECTORIES, METRIC, GRAPH, TIMING, PATHS, ANIMATION, WHAT_IF, WHAT_IFS),
)


def default_folder(name: str) -> Path:
    stem = f"{name}_{time.strftime('%Y%m%d_%H%M%S')}"
    folder = Path("oddic_results", stem)
    attempt = 1
    while folder.exists():
        attempt += 1
        folder = folder.with_name(f"{stem}_{attempt}")
    return folder


def verdict_in(folder: Path) -> str | None:
    """None if the run did not get as far as one."""
    with suppress(OSError, ValueError):
        return str(json.loads((folder / SUMMARY).read_text(encoding="utf-8"))["verdict"])
    return None


def refuse_to_replace(folder: Path, names: Collection[str], remedy: str = "--overwrite") -> None:
    if earlier := [name for name in names if os.path.lexists(folder.expanduser() / name)]:
        raise BadInputError(
            f"{folder}: already holds results ({listing(earlier, most=4)}); "
            f"choose another folder, or replace them with {remedy}"
        )


def run_files(*, with_bag: bool) -> tuple[str, ...]:
    """Only a run that records replaces a bag, which may be the one copy of a field test."""
    return (*RUN_FILES, BAG) if with_bag else RUN_FILES


def prepare_folder(
    folder: Path,
    names: Collection[str] = RUN_FILES,
    *,
    overwrite: bool = False,
    remedy: str = "--overwrite",
) -> Path:
    """Make the folder ready for files of these names. Other files in it are left alone."""
    folder = folder.expanduser().absolute()
    if not overwrite:
        refuse_to_replace(folder, names, remedy)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in (folder / name for name in names):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(
            f"{folder}: cannot be used as the output folder ({error.strerror}); choose another"
        ) from error
    if not os.access(folder, os.W_OK):
        raise BadInputError(f"{folder}: is not writable; choose another output folder")
    return folder
