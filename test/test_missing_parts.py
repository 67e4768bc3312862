"""What a user is told where a library is missing, and that `colcon test` finds the tests."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from support.files import ROOT

from oddic_ros import installing

NODES = re.findall(r"nodes\.executables:(\w+)", (ROOT / "setup.py").read_text())


def python(*words):
    return subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True)


@pytest.mark.parametrize("node", NODES)
def test_a_node_explains_a_missing_ros(node):
    # Python's own way to make a module unimportable.
    hidden = "import sys; sys.modules['rclpy'] = None"
    ended = python("-c", f"{hidden}; from oddic_ros.nodes.executables import {node}; {node}()")
    assert ended.returncode == 1
    assert ended.stderr.startswith("error: rclpy is not installed; source a ROS 2 installation")


@pytest.mark.parametrize("is_managed", [False, True])
def test_advice_keeps_numpy_and_leaves_a_managed_python_alone(is_managed, monkeypatch):
    monkeypatch.setattr(sys, "prefix", sys.base_prefix)
    monkeypatch.setattr("sysconfig.get_path", lambda _name: str(Path.cwd()))
    if is_managed:
        Path("EXTERNALLY-MANAGED").touch()
    advice = installing.how_to_install("rosbags", "mcap")
    assert f"pip install rosbags mcap numpy=={np.__version__}`" in advice
    assert ("-m venv --system-site-packages" in advice) == is_managed


def collect(*options):
    return python("-m", "pytest", "--collect-only", "-q", "-p", "no:cacheprovider", *options)


def test_a_run_that_collects_nothing_fails_in_a_way_that_colcon_sees():
    assert (
        collect(ROOT / "test/api/test_stepping.py", "-k", "nothing_is_called_this").returncode == 4
    )


@pytest.mark.skipif(not find_spec("launch_testing"), reason="needs launch_testing, from ROS 2")
def test_launch_testing_does_not_hide_the_tests():
    plugin = ["-p", "no:launch_ros", "-p", "no:launch_testing", "-p", "launch_testing.pytest.hooks"]
    assert collect(ROOT / "test", *plugin).stdout.count("::test_") > 500
