"""Which files in a folder are this package's own results, in any release.

A name proves nothing, as a user may have a `poses.csv` too. So a file is known by how it begins,
or by another that is written with it.
"""

import base64
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from oddic_ros.record.files import names

_PNG = rb"\x89PNG.*?Matplotlib"
_TOLD_BY_THEIR_START = {
    names.STATES: rb"round,robot,x0",
    names.CONVERGENCE: rb"round,total_difference,convergence_metric\n",
    names.TRACKING: rb"round,disagreement,sensor_spread,",
    names.JOURNEY: rb"round,x,y,heading,shape,off_route,",
    names.LINKS: rb"round,robot,up,counted,lying\n",
    names.SUMMARY: rb'\{\s+"version": \d+,\s+"outcome"',
    names.REPORT: rb"<!DOCTYPE html>.*<title>oddic_ros: ",
    "journal.jsonl": rb'\{"version": \d+, "sweep"',
    "tournament.csv": rb"attack,algorithm,runs,",
    "worst.yaml": rb"# From oddic attack --goal ",
    "harm.csv": rb"lies,goal,harm\n",
    "outcomes.csv": rb"scenario,algorithm,agreed,",
    "results*.csv": rb"algorithm,in_degree,disruptors,round,",
    "world.sdf": rb'.*<world name="oddic">',
    "policy.xml": rb'<policy version="[\d.]+">\s+<enclaves>.*node="(robot|disruptor)"',
}
# How each begins, and a file of ours that must be there too.
_TOLD_BY_A_WITNESS = {
    names.SCENARIO: (rb"version: \d+\nseed: ", names.STATES),
    names.READINGS: (rb"round,robot,x0", names.TRACKING),
    "runs.csv": (rb"[^\n]*seed,outcome,", "journal.jsonl"),
    "summary.csv": (rb"[^\n]*runs,median_metric,", "journal.jsonl"),
    "sweep.png": (_PNG, "journal.jsonl"),
    "tournament.png": (_PNG, "tournament.csv"),
    "worst.png": (_PNG, "harm.csv"),
    "figure_[23].png": (_PNG, f"paper_*/*/{names.STATES}"),
    "figure_[45]*.png": (_PNG, "results.csv"),
    "demo.png": (_PNG, f"oddic/{names.STATES}"),
    "demo.gif": (rb"GIF", f"oddic/{names.POSES}"),
    "bridge.yaml": (rb"- ros_topic_name: /clock\n", "world.sdf"),
    names.ANIMATION: (rb"GIF", names.PATHS),
}
_POSES_HEADING = rb"time,robot,x,y,yaw\n"
_BAG_FILE = re.compile(rf"{names.BAG}(_\d+)?\.(mcap|db3(-wal|-shm|-journal)?)")
_START_BYTES = 1000


def own_files(folder: Path, wanted: Iterable[str]) -> list[Path]:
    """Among these names, and within those that are folders of runs."""
    return [path for name in wanted for path in _own(folder / name)]


def _own(path: Path) -> Iterator[Path]:
    if path.is_symlink():
        return
    if not path.is_dir():
        yield from [path] if _is_own(path) else []
    elif path.name == names.BAG:
        yield from _of_a_bag(path)
    else:
        for run in sorted(path.iterdir()):
            yield from own_files(run, names.RUN_FILES) if not run.is_symlink() else ()


def _is_own(path: Path) -> bool:
    folder = path.parent
    for pattern, start in _TOLD_BY_THEIR_START.items():
        if path.match(pattern):
            return _begins(path, start)
    for pattern, (start, witness) in _TOLD_BY_A_WITNESS.items():
        if path.match(pattern):
            return _begins(path, start) and any(map(_is_own, folder.glob(witness)))
    if not _is_own(folder / names.STATES) and not _is_own(folder / names.SUMMARY):
        return False
    if path.name == names.POSES:
        return _begins(path, _POSES_HEADING) and _had_poses(folder)
    if path.name not in names.RUN_FILES or not _begins(path, _PNG):
        return False
    report = folder / names.REPORT
    return not _is_own(report) or base64.b64encode(path.read_bytes()) in report.read_bytes()


def _had_poses(run: Path) -> bool:
    """A run that was killed has no summary, but its scenario says whether robots moved."""
    with suppress(OSError, ValueError):
        summary: dict[str, Any] = json.loads((run / names.SUMMARY).read_bytes())
        return "closest_approach" in summary
    with suppress(OSError):
        return b"\nmotion:" in (run / names.SCENARIO).read_bytes()
    return False


def _of_a_bag(bag: Path) -> list[Path]:
    metadata = bag / "metadata.yaml"
    if metadata.is_file() and b"/state\n" not in metadata.read_bytes():
        return []
    return [path for path in bag.iterdir() if path == metadata or _BAG_FILE.fullmatch(path.name)]


def _begins(path: Path, start: bytes) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return re.match(start, file.read(_START_BYTES), re.DOTALL) is not None
    return False
