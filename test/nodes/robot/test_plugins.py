"""A user's code on real nodes."""

from pathlib import Path

import pytest
from support import files
from support.plugins import HALFWAY, LIARS, MOMENTUM, failing
from support.processes import ODDIC, node

pytestmark = pytest.mark.dds
PARAMETERS = """\
/**:
  ros__parameters:
    initial: 8
    in_neighbours: [a]
    period: 0.02
    rounds: 6
"""


@pytest.fixture
def robot(start, probe):
    """Starts a robot at 8, whose one neighbour answers each of its states with a 0."""

    def start_robot(*parameters, more=""):
        speak, states = probe.speaker("/a/state"), probe.arrays("/me/state")
        probe.every(0.05, lambda: states and speak(states[-1][0], 0))
        Path("me.yaml").write_text(PARAMETERS + more)
        words = [word for each in parameters for word in ("-p", each)]
        common = ["--ros-args", "-r", "__ns:=/me", "--params-file", "me.yaml"]
        return start(*node("robot"), *common, *words), states

    return start_robot


@pytest.mark.lab
@pytest.mark.warns("will hear a liar")
def test_a_fleet_gives_the_simulated_values(start, oddic, plugin):
    rule = {"name": "momentum", "carry": 0.1, "tolerance": 0.5}
    scenario = files.write_scenario(algorithm=rule, disruptors={"r5": "echo"}, period=0.1)
    flags = ["--plugin", plugin(MOMENTUM), "--plugin", plugin(LIARS, "liars.py").name]
    start(*ODDIC, "run", scenario, *flags, "--processes", 2, "--out", "live").finish()
    oddic("simulate", scenario, *flags, "--out", "simulated")
    assert files.states("live/states.csv") == files.states("simulated/states.csv")
    assert files.summary("live")["inexact_from_round"] is None


def test_a_fleet_whose_rule_fails_says_so(start, plugin):
    flags = ["--plugin", plugin(failing("1 / 0")), "--processes", 2, "--out", "out"]
    said = start(*ODDIC, "run", files.write_scenario(algorithm="shaky"), *flags).finish(status=1)
    assert "mine.py:9: the rule 'shaky' raised ZeroDivisionError" in said.splitlines()[-1]


@pytest.mark.warns("is not a parameter here")
def test_a_robot_takes_its_plugin_and_settings_as_parameters(robot, probe, plugin):
    plugin(MOMENTUM)
    given = ("plugins:=mine.py", "algorithm:=momentum", "carry:=0.1")
    process, states = robot(*given, more="    rule: {carry: 0.5}\n")
    probe.until(lambda: len(states) == 7)
    assert states[:3] == [[0, 8], [1, 4], [2, 0]]
    assert "did you mean rule.carry" in process.finish()


def test_a_robot_never_publishes_a_failed_step(robot, probe, plugin):
    process, states = robot(
        f"plugins:=[{plugin(failing('return own * np.nan'))}]", "algorithm:=shaky"
    )
    probe.until(lambda: process.poll() is not None)
    assert "the rule 'shaky' returned NaN" in process.finish(status=1)
    assert states == [[0, 8], [1, 4], [2, 2], [3, 1]]


def test_a_robot_refuses_a_broken_plugin(robot, plugin):
    process, _ = robot(f"plugins:={plugin('1 / 0')}")
    assert "mine.py:3: " in process.finish(status=2)


@pytest.mark.lab
@pytest.mark.faulty
@pytest.mark.parametrize("liars", [{"r2": "echo"}, {"count": 1, "type": "echo"}])
def test_an_operator_needs_no_plugin_to_see_and_stop_a_fleet(start, plugin, liars):
    motion = {"poses": {"type": "line", "spacing": 2}}
    keys = {"robots": 2, "rounds": None, "initial": None, "motion": motion}
    scenario = files.write_scenario(algorithm="halfway", disruptors=liars, **keys)
    for name in ("r1", "r2"):
        robot = start(*ODDIC, "robot", scenario, name, "--plugin", plugin(HALFWAY + LIARS))
        robot.await_output("started under halfway")
    shown = start(*ODDIC, "status", scenario, "--wait", 60).finish()
    assert "are not compared" in shown
    assert "differs" not in shown
    broken = ["--plugin", plugin("1 / 0", "broken.py"), "--wait", 60]
    assert "Stopped: r1, r2." in start(*ODDIC, "stop", scenario, *broken).finish()
