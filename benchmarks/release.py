"""The two versions that are compared. A Python started in either folder imports that version."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

FIRST, LATEST = "9a14f41", "7b8d5b1"
OURS = Path(__file__).resolve().parents[1]


@contextmanager
def released(commit=FIRST):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=OURS)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        yield Path(folder)
