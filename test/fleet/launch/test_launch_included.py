"""Our launch files inside a lab's own, written in each of launch's languages."""

import re
import shutil
import signal
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from support import files
from support.plugins import HALFWAY
from support.processes import wait_until

# tiny.yaml has too few robots to move, and Ctrl-C kills the stand-in for a lab's own process.
EXPECTED = ("cannot move", "too few neighbours to move", "cmd 'sleep 600'")
pytestmark = [pytest.mark.dds, pytest.mark.warns(*EXPECTED)]
IN_PYTHON = """\
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, GroupAction
from launch.actions import IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import PushRosNamespace
from launch_ros.substitutions import FindPackageShare

def generate_launch_description():
    return LaunchDescription([{}])
"""


def in_python(element):
    given = element.attrib
    if element.tag == "group":
        return f"GroupAction([{', '.join(map(in_python, element))}])"
    if element.tag == "include":
        path = f"[FindPackageShare('oddic_ros'), 'launch', {Path(given['file']).name!r}]"
        passed = [(each.get("name"), each.get("value")) for each in element]
        return f"IncludeLaunchDescription(PathJoinSubstitution({path}), launch_arguments={passed})"
    if element.tag == "arg":
        return f"DeclareLaunchArgument({given['name']!r}, default_value={given['default']!r})"
    if element.tag == "executable":
        return f"ExecuteProcess(cmd={given['cmd'].split()})"
    if given["namespace"] == "$(var namespace)":
        return "PushRosNamespace(LaunchConfiguration('namespace'))"
    return f"PushRosNamespace({given['namespace']!r})"


def in_yaml(element):
    if element.tag == "group":
        return {"group": [in_yaml(each) for each in element]}
    passed = {"arg": [each.attrib for each in element]} if len(element) else {}
    return {element.tag: {**element.attrib, **passed}}


@pytest.fixture(autouse=True)
def _beside_the_inputs(_in_scratch_folder):
    shutil.copytree(files.INPUTS / "launch", ".", dirs_exist_ok=True)


@pytest.fixture(params=["xml", "py", "yaml"])
def bring_up(request, launch):
    def start(name):
        root = ElementTree.parse(f"{name}.launch.xml").getroot()
        Path(f"{name}.launch.py").write_text(IN_PYTHON.format(", ".join(map(in_python, root))))
        Path(f"{name}.launch.yaml").write_text(yaml.dump({"launch": list(map(in_yaml, root))}))
        return launch(f"{name}.launch.{request.param}")

    return start


def including(*parts):
    Path("lab.launch.xml").write_text(f"<launch>{''.join(parts)}</launch>")
    return "lab.launch.xml"


def include(name, **arguments):
    passed = "".join(f'<arg name="{key}" value="{value}"/>' for key, value in arguments.items())
    return f'<include file="$(find-pkg-share oddic_ros)/launch/{name}.launch.py">{passed}</include>'


BASE = '<executable cmd="sleep 600"/>'


def only_the_base(run):
    # By launch's own word, since it loses the status of a process that it signals as that ends.
    def running():
        output = run.output
        ended = re.findall(r"\[(\S+)\]: process has (?:finished|died)", output)
        started = re.findall(r"\[(\S+)\]: process started", output)
        return [name.rpartition("-")[0] for name in started if name not in ended]

    wait_until(lambda: run.poll() is not None or running() in (["sleep"], ["my_base_driver"]))
    assert run.poll() is None, run.output
    # If launch were shutting down, it would not now report Ctrl-C as what ended the base.
    signalled = re.compile(r"to process\[(sleep|my_base)")
    assert not signalled.search(run.output)
    run.send_signal(signal.SIGINT)
    wait_until(lambda: signalled.search(run.output))


def test_a_short_run_does_not_end_a_long_one(bring_up):
    output = bring_up("two_fleets").finish()
    assert [files.summary(out)["last_round"] for out in ("xa", "xb")] == [20, 150]
    assert "VERDICT in /a: " in output
    assert "VERDICT in /b: " in output.splitlines()[-1]


def test_the_labs_own_process_outlives_the_rounds(bring_up, launch):
    run = bring_up("beside_a_base")
    launch("consensus", scenario="fleet.yaml", external="r1", processes=1).finish()
    only_the_base(run)
    run.finish()


def test_a_namespace_that_is_pushed_and_passed_counts_once(bring_up, probe):
    states = probe.arrays("/r1/state")
    bring_up("bringup").await_output("[r1.robot]: started")
    probe.until(lambda: states)
    nodes = probe.node.get_node_names_and_namespaces
    assert probe.until(lambda: set(nodes()) - {("probe", "/")}) == {("robot", "/r1")}


def test_one_includes_arguments_do_not_reach_the_next(bring_up):
    output = bring_up("two_includes").finish()
    assert "under Mean, in /a" in output
    assert "under ODDI-C, in /b" in output
    assert "ignoring algorithm:=mean" in output
    scenarios = sorted(Path().glob("oddic_results/*/expanded_scenario.yaml"))
    assert [yaml.safe_load(s.read_text())["algorithm"]["name"] for s in scenarios] == [
        "mean",
        "oddic",
    ]


@pytest.mark.warns("roundz is not an argument")
def test_the_labs_own_arguments_reach_every_include_and_ours_stay_with_us(launch):
    quick = {"scenario": "tiny.yaml", "processes": 1}
    lab = including(
        '<arg name="rounds" default="3"/>',
        include("consensus", namespace="a", algorithm="mean", **quick),
        include("consensus", namespace="b", **quick),
        '<arg name="speed" default="the lab\'s own"/><log message="speed is $(var speed)"/>',
    )
    output = launch(lab, algorithm="median", roundz=9).finish()
    assert "under Mean, in /a" in output
    assert "under Median, in /b" in output
    assert output.count("rounds:=3 (inherited)") == 2
    assert "speed is the lab's own" in output
    assert "roundz is not an argument here; did you mean 'rounds'?" in output


def test_a_failure_ends_only_our_processes_and_shows_in_the_status(launch):
    run = launch(including(BASE, include("consensus", scenario="tiny.yaml", rounds="null")))
    run.await_output("convergence")
    (monitor,) = (each for each in run.children() if "/fleet/monitor" in each.cmdline())
    monitor.kill()
    only_the_base(run)
    assert "monitor ended with status -9" in run.finish(status=1)


def test_bad_input_starts_nothing_and_ends_nothing(launch):
    run = launch(including(BASE, include("consensus", robots="abc")))
    run.await_output("has started nothing")
    run.await_output("process started")
    only_the_base(run)
    assert "launch argument robots:=abc" in run.finish(status=1)


def test_each_fleet_has_its_own_plugins_and_none_takes_the_outer_files(launch, plugin):
    """Two files give one name to different rules."""
    plugin(HALFWAY, "a.py"), plugin(HALFWAY.replace("return", "return own  #"), "b.py")
    scenario = files.write_scenario(robots=4)
    own = '<arg name="plugins" value="{0}.py"/><arg name="algorithm" value="halfway"/>'
    includes = (
        f"""<group><include file="$(find-pkg-share oddic_ros)/launch/consensus.launch.py">
          <arg name="scenario" value="{scenario}"/><arg name="processes" value="1"/>
          <arg name="namespace" value="{name}"/><arg name="out" value="{name}"/>
          {own.format(name) if name != "c" else ""}
        </include></group>"""
        for name in "abc"
    )
    outer = '<arg name="plugins" default="nav2_costmap"/>'
    Path("three.launch.xml").write_text(f"<launch>{outer}{''.join(includes)}</launch>")
    launch("three.launch.xml").finish()
    assert [files.summary(name)["outcome"] for name in "abc"] == ["agreed", "split", "agreed"]
