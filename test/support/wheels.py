"""Builds the package as a user's pip would, with this environment's tools and no download."""

import shutil
import subprocess
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import pytest

from support.files import ROOT

OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def pip(*words):
    subprocess.run([sys.executable, "-m", "pip", *map(str, words)], check=True, capture_output=True)


def copy_of_the_checkout():
    if not (find_spec("pip") and version("setuptools") >= "71"):
        pytest.skip("needs pip, and a setuptools that builds wheels by itself")
    unwanted = shutil.ignore_patterns(
        ".*", "build", "install", "log", "oddic_results", "*.egg-info"
    )
    return shutil.copytree(ROOT, Path("clone").absolute(), ignore=unwanted)


def built():
    pip("wheel", *OFFLINE, "--wheel-dir", "wheels", clone := copy_of_the_checkout())
    shutil.rmtree(clone)
    (wheel,) = Path("wheels").absolute().glob("*.whl")
    return wheel
