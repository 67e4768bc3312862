"""The output folder, in which earlier results are never replaced unasked."""

import os
import shutil
import time
from collections.abc import Collection
from pathlib import Path

from oddic_ros.errors import BadInputError, listing

STATES = "states.csv"
CONVERGENCE = "convergence.csv"
SUMMARY = "summary.json"
SCENARIO = "expanded_scenario.yaml"
PLOT = "consensus.png"
POSES = "poses.csv"
ANIMATION = "motion.gif"
RUN_FILES = (STATES, CONVERGENCE, SUMMARY, SCENARIO, PLOT, POSES, ANIMATION)


def default_folder(name: str) -> Path:
    stem = f"{name}_{time.strftime('%Y%m%d_%H%M%S')}"
    folder = Path("oddic_results", stem)
    attempt = 1
    while folder.exists():
        attempt += 1
        folder = folder.with_name(f"{stem}_{attempt}")
    return folder


def prepare_folder(
    folder: Path,
    names: Collection[str] = RUN_FILES,
    *,
    overwrite: bool = False,
    remedy: str = "--overwrite",
) -> Path:
    """Make the folder ready for files of these names. Other files in it are left alone."""
    folder = folder.expanduser().absolute()
    earlier = [folder / name for name in names if os.path.lexists(folder / name)]
    if earlier and not overwrite:
        raise BadInputError(
            f"{folder}: already holds results ({listing(path.name for path in earlier)}); "
            f"choose another folder, or replace them with {remedy}"
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in earlier:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
    except OSError as error:
        raise BadInputError(
            f"{folder}: cannot be used as the output folder ({error.strerror}); choose another"
        ) from error
    if not os.access(folder, os.W_OK):
        raise BadInputError(f"{folder}: is not writable; choose another output folder")
    return folder
