import os
import signal
import textwrap
from importlib.util import find_spec
from pathlib import Path

import pytest

from oddic_ros.fleet import loopback


def pytest_addoption(parser):
    parser.addoption("--repeats", type=int, default=1, help="runs of each reference over DDS")
    parser.addoption("--seeds", type=int, help="seeds for the network simulator")


def pytest_configure(config):
    """launch_testing imports each module itself, so that one which skips would skip them all."""
    for plugin in config.pluginmanager.get_plugins():
        if getattr(plugin, "__name__", "").startswith("launch_testing"):
            config.pluginmanager.unregister(plugin)


def pytest_sessionfinish(session, exitstatus):
    """colcon takes pytest's own status for an empty run to be a pass."""
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
        session.exitstatus = pytest.ExitCode.USAGE_ERROR


def pytest_collection_modifyitems(items):
    if find_spec("rclpy") is None:
        for item in items:
            if item.get_closest_marker("dds"):
                item.add_marker(pytest.mark.skip(reason="rclpy is not installed"))


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item):
    """After a test has passed, and while its stand-ins are still there."""
    from support.processes import faults_of

    expected = [text for marker in item.iter_markers("warns") for text in marker.args]
    is_healthy = not item.get_closest_marker("faulty")
    faults = faults_of(getattr(item, "started", ()), is_healthy=is_healthy, expected=expected)
    assert not faults, "\n".join(["UNEXPECTED:", *faults])


@pytest.fixture(scope="session", autouse=True)
def _on_loopback(tmp_path_factory):
    """Whatever a test starts inherits this, so nothing can reach the network by oversight."""
    scratch = tmp_path_factory.mktemp("ros")
    environment = loopback.loopback_environment(0, scratch)
    os.environ.clear()
    os.environ.update(environment, ROS_LOG_DIR=str(scratch), OPENBLAS_NUM_THREADS="1")
    del os.environ["ROS_DOMAIN_ID"]
    # Once this is unset, Fast DDS goes on using the last value that it saw.
    os.environ["ROS_DISCOVERY_SERVER"] = ""


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plugin():
    """Writes a plug-in whose own text begins on line 3."""

    def write(code, name="mine.py"):
        imports = "import numpy as np\nfrom oddic_ros.api import register_liar, register_rule\n"
        Path(name).write_text(imports + textwrap.dedent(code).lstrip("\n"))
        return Path(name).absolute()

    return write


@pytest.fixture
def domain(monkeypatch):
    with loopback.own_domain() as number:
        monkeypatch.setenv("ROS_DOMAIN_ID", str(number))
        yield number


@pytest.fixture
def start(domain, tmp_path, monkeypatch, request):
    """Starts processes in the test's own ROS domain, and ends those that are left."""
    from support.processes import Started

    request.node.started = started = []
    # A run in the background ignores Ctrl-C, and what it starts would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A process that a test kills cannot clear its scratch files away.
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    # Drivers keep their stops there.
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros_home"))

    def start_process(*command, **options):
        started.append(Started(command, tmp_path / f"process_{len(started)}.log", **options))
        return started[-1]

    yield start_process
    for process in started:
        process.end()


@pytest.fixture
def probe(domain):
    from support.probe import Probe

    with Probe(domain) as node:
        yield node


@pytest.fixture
def oddic(capsys):
    """Runs the command in this process, and gives its status and output."""
    from support.processes import Outcome

    from oddic_ros.cli.main import main

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run
