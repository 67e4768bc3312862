"""Parameters mean what was written, whatever ROS makes of it."""

import shutil
import signal
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml
from support import files
from support.processes import node

pytestmark = pytest.mark.dds
GIVEN = {
    "robot": ["initial:=[1.0, 2.5]", "in_neighbours:=[y, n]", "fingerprint:=123e5"],
    "driver": ["start:=[0.0, 0.0, 0.0]"],
    "guard": [],
    "monitor": ["scenario:=paper_seven"],
    "simulator": ["scenario:=formation"],
}


def values_of(probe, name):
    from rcl_interfaces.srv import GetParameters, ListParameters
    from rclpy.parameter import parameter_value_to_python

    listed = probe.call(ListParameters, f"{name}/list_parameters", ListParameters.Request())
    names = listed.result.names
    found = probe.call(GetParameters, f"{name}/get_parameters", GetParameters.Request(names=names))
    return dict(zip(names, map(parameter_value_to_python, found.values), strict=True))


def dump(start, values, name):
    """By the real command where there is one."""
    if find_spec("ros2param") and shutil.which("ros2"):
        return start("ros2", "param", "dump", "--no-daemon", "--spin-time=3", name).finish()
    return yaml.dump({name: {"ros__parameters": values}})


@pytest.mark.parametrize("kind", GIVEN)
def test_a_dump_loads_again_as_a_params_file(start, probe, kind):
    name, common = f"/me/{kind}", [*node(kind), "--ros-args", "-r", "__ns:=/me"]
    first = start(*common, *(word for each in GIVEN[kind] for word in ("-p", each)))
    values = values_of(probe, name)
    Path("dump.yaml").write_text(dump(start, values, name).replace("/me/", "/again/"))
    first.send_signal(signal.SIGINT)
    first.finish()
    start(*node(kind), "--ros-args", "-r", "__ns:=/again", "--params-file", "dump.yaml")
    assert values_of(probe, f"/again/{kind}") == values
    if kind == "robot":
        assert (values["in_neighbours"], values["fingerprint"]) == (["y", "n"], "123e5")
        assert values["max_faults"] is None


@pytest.mark.parametrize("out", ["123E5", "007", "off"])
def test_a_folder_keeps_a_name_that_looks_like_a_number(start, out):
    scenario = files.write_scenario()
    monitor = start(
        *node("monitor"), "--ros-args", "-p", f"scenario:={scenario}", "-p", f"out:={out}"
    )
    monitor.await_output("waiting for")
    assert Path(out, "states.csv").exists()
