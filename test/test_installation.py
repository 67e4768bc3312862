"""The package works from outside the checkout."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import files, wheels

pytestmark = [pytest.mark.dds, pytest.mark.lab]


def git_address():
    if not shutil.which("git"):
        pytest.skip("needs git")
    clone = wheels.copy_of_the_checkout()
    git = ("git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Everything"]):
        subprocess.run([*git, *step], check=True, capture_output=True)
    return f"git+{clone.as_uri()}"


@pytest.mark.parametrize("source", [wheels.built, git_address], ids=["wheel", "git"])
def test_oddic_run_finds_the_shipped_scenarios(start, source):
    prefix = ["--ignore-installed", "--prefix", Path("prefix").absolute()]
    wheels.pip("install", *wheels.OFFLINE, *prefix, source())
    shutil.rmtree("clone", ignore_errors=True)

    (package,) = Path("prefix").absolute().rglob("*-packages/oddic_ros")
    (command,) = Path("prefix").absolute().rglob("bin/oddic")
    (shipped,) = Path("prefix").rglob("meeting_point.yaml")
    shipped.rename(shipped.with_stem("only_installed"))
    path = os.pathsep.join([str(package.parent), os.environ.get("PYTHONPATH", "")])
    options = ["only_installed", "--processes", 1, "--out", "out"]
    start(command, "run", *options, env={**os.environ, "PYTHONPATH": path}).finish()
    assert files.summary("out")["outcome"] == "agreed"
    assert Path("out/report.html").exists()
