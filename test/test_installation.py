"""The package works from outside the checkout."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import pytest
from support import files
from support.files import ROOT

pytestmark = [pytest.mark.dds, pytest.mark.lab]
# Nothing is downloaded: the libraries and the build tools are this environment's.
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def run(*command):
    subprocess.run([str(word) for word in command], check=True, capture_output=True)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_oddic_run_finds_the_shipped_scenarios(start, route):
    if not (find_spec("pip") and shutil.which("git") and version("setuptools") >= "71"):
        pytest.skip("needs pip, git and a setuptools that builds wheels by itself")
    unwanted = shutil.ignore_patterns(
        ".*", "build", "install", "log", "oddic_results", "*.egg-info"
    )
    clone, pip = (
        shutil.copytree(ROOT, Path("clone").absolute(), ignore=unwanted),
        (sys.executable, "-m", "pip"),
    )
    if route == "git":
        git = ("git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Everything"]):
            run(*git, *step)
        source = f"git+{clone.as_uri()}"
    else:
        run(*pip, "wheel", *OFFLINE, "--wheel-dir", "wheels", clone)
        (source,) = Path("wheels").glob("*.whl")
    run(
        *pip,
        "install",
        *OFFLINE,
        "--ignore-installed",
        "--prefix",
        Path("prefix").absolute(),
        source,
    )
    shutil.rmtree(clone)

    (package,) = Path("prefix").absolute().rglob("*-packages/oddic_ros")
    (command,) = Path("prefix").absolute().rglob("bin/oddic")
    (shipped,) = Path("prefix").rglob("meeting_point.yaml")
    shipped.rename(shipped.with_stem("only_installed"))
    path = os.pathsep.join([str(package.parent), os.environ.get("PYTHONPATH", "")])
    options = ["only_installed", "--processes", 1, "--out", "out"]
    start(command, "run", *options, env={**os.environ, "PYTHONPATH": path}).finish()
    assert files.summary("out")["outcome"] == "agreed"
    assert Path("out/report.html").exists()
