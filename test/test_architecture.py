"""Imports point up the table in docs/architecture.md."""

import ast
import sys

import pytest
from support.files import ROOT

from oddic_ros.consensus.registry import RULES

PACKAGE = ROOT / "oddic_ros"
LAYERS = ["plugins", "consensus", "protocol", "motion", "tabular", "graphs", "bags", "scenario"]
LAYERS += ["simulation", "record", "report", "runs", "analysis", "studies", "nodes", "fleet", "cli"]
LAYERS += ["api", "__main__"]
MESSAGES = ["diagnostic", "geometry", "nav", "rosgraph", "sensor", "std", "tf2", "visualization"]
LIBRARIES = {
    "graphs": {"networkx", "scipy"},
    "bags": {"mcap", "rosbags", "yaml", "zstandard"},
    "scenario": {"yaml"},
    "report": {"matplotlib", "networkx", "PIL"},
    "analysis": {"rosbags"},
    "studies": {"cloudpickle", "distributed", "matplotlib"},
    "api": {"matplotlib", "pandas"},
    "nodes": {
        "rclpy",
        "rcl_interfaces",
        "psutil",
        "tf2_ros",
        *(f"{name}_msgs" for name in MESSAGES),
    },
    "fleet": {"yaml", "psutil"},
}
LAUNCH = {"launch", "launch_ros", "ament_index_python"}
MODULES = sorted(PACKAGE.rglob("*.py"))


def imports(path):
    for statement in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(statement, ast.Import):
            yield from (alias.name.split(".") for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            yield from ([*statement.module.split("."), alias.name] for alias in statement.names)


def rank(layer):
    """The shared modules at the top of the package come before every layer."""
    return LAYERS.index(layer) if layer in LAYERS else -1


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(PACKAGE)))
def test_a_module_uses_only_what_its_layer_may(path):
    layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    allowed = {"numpy", "typing_extensions", *LIBRARIES.get(layer, ()), *sys.stdlib_module_names}
    if path.parent.name == "launch" and path.name != "arguments.py":
        allowed |= LAUNCH
    for top, *rest in imports(path):
        if top == "oddic_ros":
            assert rank(rest[0]) <= rank(layer)
        else:
            assert top in allowed


@pytest.mark.parametrize("layer", ["consensus", "protocol", "motion"])
def test_the_core_has_no_clock_thread_or_io(layer):
    used = {top for path in (PACKAGE / layer).rglob("*.py") for top, *_ in imports(path)}
    assert not used & {"time", "threading", "asyncio", "os", "socket", "pathlib", "random"}


def test_nothing_tests_for_a_rules_name():
    names = {name for name, kind in RULES.so_far().items() if kind.origin.is_built_in}
    assert names == {path.stem for path in (PACKAGE / "consensus/rules").glob("[a-z]*.py")}
    for path in MODULES:
        for test in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(test, ast.Compare | ast.MatchValue):
                constants = {n.value for n in ast.walk(test) if isinstance(n, ast.Constant)}
                assert not constants & names, f"{path}:{test.lineno}"
