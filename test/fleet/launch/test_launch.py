"""The launch files under the real `ros2 launch`, from an installed package."""

import signal
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest
from support import files
from support.files import REFERENCE
from support.plugins import HALFWAY, LIARS, failing
from support.processes import is_alive, wait_until

from oddic_ros.fleet.gazebo.versions import installed_gazebo

pytestmark = [pytest.mark.dds, pytest.mark.lab]

# ros_gz_bridge can abort as it shuts down. An earlier abort would still fail the launch's status.
BRIDGE_ABORTS = "[bridge-2]: process has died"


@pytest.fixture
def _gazebo(packages, domain, monkeypatch):
    if not installed_gazebo() or "ros_gz_bridge" not in packages:
        pytest.skip("needs Gazebo and ros_gz_bridge")
    if any(name != "lo" for name, facts in psutil.net_if_stats().items() if facts.isup):
        pytest.skip("Gazebo's discovery multicasts; run this under `unshare -n` with lo up")
    for prefix in ("GZ", "IGN"):
        monkeypatch.setenv(f"{prefix}_IP", "127.0.0.1")
        monkeypatch.setenv(f"{prefix}_PARTITION", f"oddic_{domain}")


@pytest.mark.parametrize("name", ["consensus", "robot", "gazebo"])
def test_every_argument_is_described(launch, name):
    output = launch(name, "--show-args").finish()
    assert "'scenario':" in output
    assert "no description given" not in output
    Path("mine.launch.xml").write_text('<launch><arg name="mine"/></launch>')
    assert "no description given" in launch("mine.launch.xml", "--show-args").finish()


def test_a_reference_run_is_matched_and_recorded(launch, oddic):
    scenario = REFERENCE / "seven_oddic.yaml"
    can_record = any(map(find_spec, ("ros2bag", "rosbags")))
    launch(
        "consensus", scenario=scenario, namespace="lab", record=can_record, out="my run"
    ).finish()
    expected = files.states(REFERENCE / "seven_oddic.csv")
    files.assert_same_states(files.states("my run/states.csv"), expected)
    assert Path("my run/bag/metadata.yaml").exists() == can_record


@pytest.mark.parametrize("ending", [{"rounds": 3}, {"rounds": None, "stop_when_agreed": True}])
def test_a_short_run_is_recorded_whole(launch, oddic, ending):
    if not (find_spec("ros2bag") and find_spec("rosbags")):
        pytest.skip("needs ros2 bag and rosbags")
    scenario = files.write_scenario(robots=7, period=0.02, **ending)
    launch("consensus", scenario=scenario, record="true", out="out").finish()
    assert oddic("analyse", "out/bag", "--out", "again").status == 0
    assert files.states("out/states.csv").items() <= files.states("again/states.csv").items()


def test_the_arguments_override_the_scenario(launch, oddic):
    overrides = {"algorithm": "median", "topology": "complete", "robots": 5, "disruptors": 1}
    overrides.update(seed=9, rounds=10)
    launch("consensus", scenario="random_twenty", out="live", **overrides).finish()
    oddic("simulate", "random_twenty", "--out=ideal", *(f"--{k}={v}" for k, v in overrides.items()))
    assert Path("live/states.csv").read_text() == Path("ideal/states.csv").read_text()


def test_a_fleet_mixes_its_own_robots_with_one_launched_elsewhere(launch, oddic):
    scenario = files.write_scenario()
    robot = launch("robot", scenario=scenario, robot="r2")
    launch("consensus", scenario=scenario, external="r2", processes=1, out="live").finish()
    robot.finish()
    oddic("simulate", scenario, "--out", "ideal")
    assert Path("live/states.csv").read_text() == Path("ideal/states.csv").read_text()


def driving_robot(launch, probe):
    """One robot under `robot.launch.py`, with the probe as its base and its neighbour."""
    from support.lab import Base

    motion = {"poses": {"r1": [0, 0, 0], "r2": [90, 0, 0]}}
    scenario = files.write_scenario(
        robots=2, algorithm="mean", rounds=None, period=0.1, initial=None, motion=motion
    )
    base, states, speak = Base(probe, "r1"), probe.arrays("/r1/state"), probe.speaker("/r2/state")
    base.count_wheels()
    Base(probe, "r2").count_wheels()
    probe.every(0.05, lambda: states and speak(states[-1][0], 90, 0))
    run = launch("robot", scenario=scenario, robot="r1")
    base.await_velocity(0.2)
    return run, base


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.parametrize("child", [0, 1])
@pytest.mark.faulty
def test_a_killed_process_stops_the_wheels_and_fails_the_launch(launch, probe, child, number):
    run, base = driving_robot(launch, probe)
    run.hosts()[child].send_signal(number)
    base.await_velocity(0)
    probe.until(lambda: run.poll() is not None)
    assert ("has died" in run.finish(status=1)) == (number == signal.SIGKILL)


def test_a_fleet_that_is_all_external_gets_only_a_monitor(launch):
    run = launch("consensus", scenario="formation", external="r1,r2,r3,r4,r5,r6", out="out")
    run.await_output("waiting for r1")
    assert len(run.hosts()) == 1


@pytest.mark.warns("senario is not an argument")
def test_the_log_says_what_runs_and_ends_with_the_verdict(launch):
    lines = launch("consensus", senario="formation", rounds=30, processes=2).finish().splitlines()
    for expected in (
        "senario is not an argument here; did you mean 'scenario'?",
        "Running paper_seven: 7 robots under ODDI-C. Arguments: rounds:=30 processes:=2",
        "[r1.robot]: started under ODDI-C, hearing r2, r3, r5, r7",
        "[r1.robot]: settled on 46.12",
    ):
        assert sum(expected in line for line in lines) == 1
    assert "VERDICT: Agreed on 46.12" in lines[-1]


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"algorithm": "msr"}, "MSR needs max_faults"),
        ({"robots": "abc"}, "error: launch argument robots:=abc: robots: found 'abc'"),
    ],
)
def test_bad_input_gives_status_two_before_any_process_starts(launch, argument, message):
    output = launch("consensus", **argument).finish(status=2)
    assert message in output
    assert "process started" not in output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_results_and_leaves_no_process(launch, number):
    run = launch("consensus", rounds="null", processes=2, out="out")
    run.await_output("convergence")
    children = run.children(recursive=True)
    run.send_signal(number)
    wait_until(lambda: not any(map(is_alive, children)))
    assert files.summary("out")["last_round"] >= 0
    run.finish(status=0 if number == signal.SIGINT else -number)
    assert not list(Path().glob("oddic_*"))


def test_ctrl_c_as_the_processes_start_prints_no_traceback(launch):
    run = launch("consensus", out="out")
    wait_until(lambda: len(run.hosts()) == 8 and run.output.count("process started") == 8)
    # A terminal sends it to them all.
    for process in [run, *run.hosts()]:
        process.send_signal(signal.SIGINT)
    assert "has died" not in run.finish()


@pytest.mark.usefixtures("_gazebo")
@pytest.mark.parametrize("is_frozen", [False, True])
@pytest.mark.faulty
def test_sigterm_leaves_no_gazebo_bridge_or_scratch_file(launch, is_frozen):
    run = launch("gazebo", headless="true", out="out")
    run.await_output("convergence")
    children = run.children(recursive=True)
    for child in children:
        if is_frozen and "oddic_host" not in " ".join(child.cmdline()):
            child.suspend()
    run.terminate()
    assert "VERDICT: " in run.finish(status=-signal.SIGTERM).splitlines()[-1]
    assert not any(map(is_alive, children))
    assert not [*Path().glob("oddic_*"), *Path().glob("launch_params*")]


@pytest.mark.faulty
@pytest.mark.usefixtures("_gazebo")
def test_even_sigkill_leaves_no_gazebo_bridge_or_scratch_file(launch):
    run = launch("gazebo", headless="true", out="out")
    run.await_output("convergence")
    children = run.children(recursive=True)
    assert any("parameter_bridge" in " ".join(child.cmdline()) for child in children)
    assert list(Path().glob("oddic_*"))
    run.kill()
    wait_until(lambda: not any(map(is_alive, children)))
    assert not list(Path().glob("oddic_*"))
    assert files.summary("out")["cut_short"]


@pytest.mark.usefixtures("_gazebo")
@pytest.mark.warns("Unable to find uri", BRIDGE_ABORTS)
def test_a_world_finds_the_models_that_packages_export(launch, oddic, monkeypatch):
    model = '<model name="post"><static>true</static><link name="link"/></model>'
    export = '<gazebo_ros gazebo_model_path="${prefix}"/>'
    texts = {
        "ament_index/resource_index/packages/room": "",
        "room/package.xml": f"<package><export>{export}</export></package>",
        "room/post/model.config": '<model><sdf version="1.8">model.sdf</sdf></model>',
        "room/post/model.sdf": f'<sdf version="1.8">{model}</sdf>',
    }
    for name, text in texts.items():
        Path("ws/share", name).parent.mkdir(parents=True, exist_ok=True)
        Path("ws/share", name).write_text(text)
    oddic("world", "formation", "--out", "made")
    (made,) = Path("made").glob("*.sdf")
    include = "<include><uri>model://post</uri></include>"
    made.write_text(made.read_text().replace("</world>", f"{include}</world>"))
    assert "Unable to find uri" in launch("gazebo", headless="true", world=made).finish()
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(Path("ws").absolute()), prepend=":")
    launch("gazebo", headless="true", world=made).await_output("convergence")


@pytest.mark.usefixtures("_gazebo")
@pytest.mark.warns(BRIDGE_ABORTS)
def test_the_formation_is_reached_in_gazebo(launch):
    launch("gazebo", headless="true", out="out").finish(seconds=400)
    summary = files.summary("out")
    assert summary["formation_error"] < 0.05
    assert summary["closest_approach"] >= 0.22
    assert summary["halted"] == {}


def test_a_missing_gazebo_is_named_with_its_package(launch, packages):
    if installed_gazebo() and "ros_gz_bridge" in packages:
        pytest.skip("Gazebo is installed")
    assert "-ros-gz`" in launch("gazebo", out="out").finish(status=1)
    assert not Path("out").exists()


@pytest.mark.warns("will hear a liar")
def test_plugins_reach_every_process(launch, oddic, plugin):
    plugin(HALFWAY), plugin(LIARS, "liars.py")
    scenario = files.write_scenario(algorithm="halfway", disruptors={"r5": "echo"}, period=0.1)
    launch("consensus", scenario=scenario, plugins="mine.py,liars.py", out="live").finish()
    oddic("simulate", scenario, "--plugin", "mine.py,liars.py", "--out", "simulated")
    assert files.states("live/states.csv") == files.states("simulated/states.csv")


@pytest.mark.parametrize(("code", "status"), [("1 / 0", 2), (failing("1 / 0"), 1)], ids=["2", "1"])
@pytest.mark.faulty
def test_a_plugin_that_fails_is_named(launch, plugin, code, status):
    scenario = files.write_scenario(algorithm="shaky")
    said = launch("consensus", scenario=scenario, plugins=plugin(code), processes=1).finish(status)
    assert "mine.py:" in said
    assert "ZeroDivisionError" in said
