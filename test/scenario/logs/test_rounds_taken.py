"""What the rounds take of a log, in every way of running it."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import files
from support.logs import READINGS, readings, scenario_of, wide
from support.processes import ODDIC

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.consensus.stages import Tracking
from oddic_ros.protocol.readings import Readings
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.load import open_source
from oddic_ros.simulation.stream import stream

NAN = math.nan
LATE = "time,r1,r2,r3,r4\n0,1,2,3,\n1,1,2,3,\n2,1,2,3,9\n"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def taken(scenario):
    return np.concatenate([scenario.stages.readings(each.states) for each in stream(scenario)])


def again(scenario):
    Path("again.yaml").write_text(expanded_text(scenario))
    return load_scenario("again.yaml")


@pytest.mark.parametrize("seed", range(20))
def test_the_rounds_take_what_a_live_robot_would(seed):
    random = np.random.RandomState(seed)
    times = np.cumsum([0, *random.choice([1, 2, 8, 40], 30)]) / 8 + np.r_[0, [1 / 64] * 30]
    timeout = float(random.choice([0.25, 1, 3]))
    text = "time,v\n" + "".join(f"{time},{value}\n" for value, time in enumerate(times))
    scenario = scenario_of(text, tracking={"timeout": timeout}, period=0.5, rounds=99, robots=1)
    robot, expected = Readings(Tracking(timeout=timeout), (0.0,), ()), []
    for number in range(100):
        for value in np.flatnonzero(times <= number / 2)[-1:]:
            robot.offer([value], times[value])
        expected += robot.take(number, number / 2) or [NAN]
    assert_array_equal(readings(scenario, range(100))[:, 0], expected)


@pytest.mark.parametrize("more", [{}, {"network": {"loss": 0}}], ids=["lock-step", "network"])
def test_no_robot_has_a_reading_before_its_first(more):
    scenario = scenario_of(LATE, rounds=3, **more)
    for each in (scenario, again(scenario)):
        assert_array_equal(taken(each)[:, 3, 0], [NAN, NAN, 9, 9])


def test_a_table_with_no_initial_gives_no_reading_before_it_begins():
    signal = {"type": "table", "rows": [[2, 9]]}
    scenario = load_scenario(files.scenario_data(initial=None, tracking={"signal": signal}))
    assert_array_equal(readings(scenario, range(3))[:, 0], [NAN, NAN, 9])


def test_a_stored_scenario_whose_table_begins_late_repeats_its_run():
    folder = files.INPUTS / "logs" / "late_run"
    states = simulate(load_scenario(folder / "expanded_scenario.yaml"))
    found = {(n, f"r{i + 1}"): list(states[n, i]) for n, i in np.ndindex(states.shape[:2])}
    files.assert_same_states(found, files.states(folder / "states.csv"))


@pytest.mark.dds
@pytest.mark.lab
def test_no_live_robot_has_a_reading_before_its_first(start):
    Path("log.csv").write_text(LATE.replace("\n1,", "\n0.1,").replace("\n2,", "\n0.2,"))
    tracking = {"lag": 2, "signal": "log.csv"}
    path = files.write_scenario(robots=4, rounds=8, period=0.1, initial=None, tracking=tracking)
    run = start(*ODDIC, "run", path, "--out", "out", "--processes", 1)
    run.finish()
    read = [row["x0"] for row in files.rows("out/readings.csv") if row["robot"] == "r4"]
    assert read[:4] == ["nan", "nan", "9.0", "9.0"]


def test_the_readings_that_a_run_wrote_repeat_it(oddic):
    first = scenario_of(LATE, tracking={"lag": 2})
    Path("first.yaml").write_text(expanded_text(first))
    assert oddic("simulate", "first.yaml", "--out", "out").status == 0
    second = scenario_of(Path("out/readings.csv"), tracking={"lag": 2})
    assert_array_equal(simulate(second), simulate(first))


def test_only_the_rounds_of_the_run_are_kept():
    scenario = scenario_of(wide("time,r1,r2,r3,r4"), rounds=2)
    assert scenario.sensing.sensors["r1"].signal.rounds == (0, 1, 2, 3)
    assert_array_equal(readings(again(scenario), range(4)), [*READINGS[:3], [NAN] * 4])


def test_the_limit_on_values_counts_those_that_the_run_takes(monkeypatch):
    monkeypatch.setattr("oddic_ros.scenario.logs.samples.MOST_VALUES", 20)
    assert_array_equal(readings(scenario_of(wide("t,r1,r2,r3,r4"), rounds=2))[2], READINGS[2])
    with pytest.raises(BadInputError, match="limit of 20; set fewer `rounds`"):
        scenario_of(wide("t,r1,r2,r3,r4"), rounds=None)


def test_a_source_that_has_been_read_needs_its_log_no_more():
    Path("log.csv").write_text(wide("t,r1,r2,r3,r4"))
    source = open_source(files.write_scenario(robots=4, period=1, tracking={"signal": "log.csv"}))
    source.scenario({})
    Path("log.csv").unlink()
    sent = pickle.loads(pickle.dumps(source))
    assert_array_equal(readings(sent.scenario({"seed": 5})), READINGS)


@pytest.mark.parametrize("command", [["check"], ["sweep", "--seeds", 1, "--workers", 1]])
def test_other_commands_say_what_was_read(oddic, command):
    told = oddic(command[0], files.INPUTS / "logs" / "log.yaml", *command[1:])
    assert told.status == 0
    assert "Read long_topic.csv: 16 rows" in told.err
