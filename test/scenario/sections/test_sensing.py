"""The `tracking` section, and files of readings."""

import math
from pathlib import Path

import numpy as np
import pytest
from support import files

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.fingerprint import fingerprint
from oddic_ros.scenario.members import member_of

NAN = math.nan


def scenario_with(tracking, **changes):
    data = {"robots": ["r1", "r2"], "initial": None, "period": 0.1, "tracking": tracking}
    return load_scenario(files.write_scenario(**{**data, **changes}))


def read(scenario, rounds=4):
    """Each robot's readings, one round after another."""
    found = scenario.readings(np.arange(rounds)).swapaxes(0, 1).reshape(len(scenario.robots), -1)
    return pytest.approx(found, nan_ok=True)


def from_file(text, timeout=3, **changes):
    Path("log.csv").write_text(text)
    return scenario_with({"signal": {"file": "log.csv"}, "timeout": timeout}, **changes)


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        ({"type": "constant", "value": 3}, [3, 3, 3, 3]),
        ({"type": "step", "before": 1, "after": 5, "round": 2}, [1, 1, 5, 5]),
        ({"type": "ramp", "value": 1, "gradient": -2}, [1, -1, -3, -5]),
        ({"type": "sine", "centre": 10, "amplitude": 2, "cycle": 4}, [10, 12, 10, 8]),
        ({"type": "ramp", "gradient": [1, 10]}, [0, 0, 1, 10, 2, 20, 3, 30]),
        ({"type": "table", "rows": [[0, 7], [2], [3, 1]]}, [7, 7, NAN, 1]),
    ],
)
def test_a_signal_is_what_it_says(signal, expected):
    assert np.array([expected] * 2) == read(scenario_with({"signal": signal}))


def test_each_robot_has_its_own_bias_noise_and_faults():
    sensors = {
        "r1": {"bias": 10, "noise": 0, "fault": "frozen", "start": 1, "stop": 2},
        "r2": {"bias": 0, "noise": 0, "fault": "silent", "start": 3},
    }
    every = {"signal": {"type": "ramp", "gradient": 1}, "bias_spread": 2, "noise": 0.5}
    readings = scenario_with({**every, "sensors": sensors}, robots=300).readings(np.arange(200))
    assert (
        pytest.approx(np.array([[10, 11, 11, 13], [0, 1, 2, NAN]]), nan_ok=True)
        == readings[:4, :2, 0].T
    )
    errors = readings[:, 2:, 0] - np.arange(200)[:, np.newaxis]
    assert errors.mean(axis=0).std() == pytest.approx(2, rel=0.15)
    assert errors.std(axis=0).mean() == pytest.approx(0.5, rel=0.03)
    assert abs(np.corrcoef(errors[:, 0], errors[:, 1])[0, 1]) < 0.25


@pytest.mark.parametrize("tracking", [12, {}, {"lag": 12}])
def test_with_no_signal_initial_is_the_reading(tracking):
    scenario = scenario_with(tracking, initial={"values": {"r1": 1, "r2": 2}})
    assert scenario.tracking.lag == 12
    assert np.array([[1] * 4, [2] * 4]) == read(scenario)


@pytest.mark.parametrize(
    "text",
    [
        "round,r1,r2\n0,1.5,5\n2,2,\n3,2,6\n",
        "r2,r1\n5,1.5\n5,1.5\nNaN,2\n6,2\n",
        "Round;R1 (°C);R2 (°C)\n3;2;6\n0;1,5;5\n2;2;#N/A\n",
        "Cellar, October\n\n,round,r1,r2\n0,0,1.5,5\n1,2,2,nan\n2,3,2,6\n",
        "round,r1,r2,Remarks\n0,1.5,5,door open\n2,2,,\n3,2,6,\n",
        "# round r1 r2\n0 1.5 5\n2 2 nan\n3 2 6\n",
        "round,robot,x0\n0,r1,1.5\n0,r2,5\n2,r1,2\n2,r2,nan\n3,r2,6\n",
    ],
)
def test_a_file_by_rounds_is_read_in_any_layout(text):
    assert np.array([[1.5, 1.5, 2, 2], [5, 5, NAN, 6]]) == read(from_file(text))


@pytest.mark.parametrize(
    "text",
    [
        "time,r1,r2\n0,1,5\n0.15,2,\n0.25,nan,\n0.5,,6\n",
        "__time,/lab/r1/reading/data,/lab/r2/reading/data\n1.7e9,1,5\n1700000000.15,2,\n1700000000.5,,6",
        "time (ms),sender,temperature\n1000,r1,1\n1000,r2,5\n1150,r1,2\n1500,r2,6\n",
        "timestamp,r1,r2\n2026-01-02 10:00:00.000,1,5\n2026-01-02 10:00:00.150,2,\n"
        "2026-01-02T10:00:00.500Z,,6",
    ],
)
def test_a_log_by_time_is_taken_as_a_live_robot_would(text):
    expected = [[1, 1, 2, 2, 2, NAN], [5, 5, 5, NAN, NAN, 6]]
    assert np.array(expected) == read(from_file(text, timeout=0.3), 6)


def test_coordinates_are_put_in_order_by_their_names():
    scenario = from_file("r1.y,r1.x,r2_x,r2_y\n2,1,3,4\n")
    assert np.array([[1, 2], [3, 4]]) == read(scenario, 1)
    assert np.array([[1, 2], [1, 2]]) == read(from_file("round,x1,x0\n0,2,1\n"), 1)


def test_one_column_is_a_signal_for_all_to_measure():
    scenario = from_file("20\n21\n")
    assert scenario.sensing.signal is not None
    assert np.array([[20, 21, 21]] * 2) == read(scenario, 3)


def test_initial_stands_in_until_a_robots_first_row_and_one_with_no_column_relays():
    scenario = from_file("round,r1\n2,9\n", initial={"values": {"r1": 1, "r2": 2}})
    assert np.array([[1, 1, 9, 9], [NAN] * 4]) == read(scenario)
    assert any("no reading for r2" in each for each in warnings_for(scenario))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "log.csv: is empty"),
        ("round,r1,r2\n", "no reading follows"),
        ("0,1,5\n1,2,6\n", "log.csv:1: .* has no headings"),
        ("round,r1,r22\n0,1,5\n", "log.csv:1: .*'r22'.*did you mean 'r2'"),
        ("round,left,right\n0,1,5\n", "`columns: {r1: left, r2: right}`"),
        ("round,r1,r1,r2,r2\n0,1,5,1,5\n", r"`columns: {r1: \[column 2, column 3\], r2"),
        ("round,r1.x,r1.y,r2.x\n0,1,5,1\n", "different numbers of columns"),
        ("round,robot,x0\n0,r3,5\n", "unknown robot 'r3'"),
        ("round,r1,r2\n0,1,5\n1,warm,5\n", "log.csv:3: found 'warm' under 'r1'"),
        ('round,r1,r2\n0,"1,234",5\n', "decimals or thousands"),
        ("round,r1,r2\n0,1,5,7\n", "log.csv:2: has more cells"),
        ("level\n1\n\n3\n", "log.csv:4: follows a row with no number"),
        ("r1,r2\n1,5\n,\n3,7\n", "log.csv:4: follows a row with no number"),
        ("level\nlow\n2\n", "log.csv:2: is not a number"),
        ("round,r1,r2\n0.5,1,5\n", "whole number"),
        ("round,r1,r2\n0,1,5\n0,2,5\n", "log.csv:3: is a second reading for round 0"),
        ("time,r1,r2\n0,1,5\n,2,5\n", "log.csv:3: has no time"),
        ("time,r1,r2\n5000000000,1,5\n6000000000,2,5\n", "time \\(ns\\)"),
    ],
)
def test_a_mistake_in_a_file_is_named(text, problem):
    with pytest.raises(BadInputError, match=problem):
        from_file(text)


SINE = {"signal": "sine"}


@pytest.mark.parametrize(
    ("tracking", "changes", "problem"),
    [
        ("slow", {"initial": "normal"}, "write a lag in rounds"),
        ({"lag": 12}, {}, "initial is missing"),
        ({**SINE, "lag": 0}, {}, "tracking.lag: must be at least 1"),
        ({**SINE, "lga": 3}, {}, "unknown key"),
        ({**SINE, "bias": 3}, {}, "bias_spread"),
        ({**SINE, "noise": -1}, {}, "tracking.noise: must be at least 0"),
        ({"signal": "sin"}, {}, "did you mean 'sine'"),
        ({"signal": "log.csv"}, {}, "log.csv: cannot be read"),
        ({"signal": {"type": "step", "after": 1}}, {}, "round is missing"),
        ({"signal": {"type": "table", "rows": [[3, 1], [2, 1]]}}, {}, "a later round"),
        ({"signal": {"type": "constant", "value": [1, 2]}}, {"initial": "normal"}, "mixed dim"),
        ({**SINE, "sensors": {"r9": {}}}, {}, "r9"),
        ({**SINE, "sensors": {"r1": {"start": 3}}}, {}, "add `fault"),
        ({"lag": 1000}, {"initial": {"type": "normal", "dimension": 9}}, "limit of 8,000"),
        (
            {"field": ["a", "b"]},
            {"initial": "normal"},
            "field: names 2 fields, but .* 1 coordinate",
        ),
        ({"field": "a.x"}, {"initial": {"type": "normal", "dimension": 3}}, "names 1 field, but"),
        ({"field": "a", "noise": 1}, {}, "noise: .*add a `signal`"),
        (SINE, {"stop_when_agreed": True}, "never done"),
        (SINE, {"motion": {"poses": "line"}}, "keep tracking or motion"),
    ],
)
def test_a_mistake_in_the_section_is_named(tracking, changes, problem):
    with pytest.raises(BadInputError, match=problem):
        scenario_with(tracking, **changes)


LIVE = {"topic": "mag", "field": ["magnetic_field.x", "magnetic_field.y"]}


def test_robots_with_only_a_topic_wait_for_their_first_reading():
    scenario = scenario_with(LIVE)
    Path("again.yaml").write_text(expanded_text(scenario))
    for each in (scenario, load_scenario("again.yaml")):
        assert (each.dimension, member_of(each, "r1").wait_for_proposal) == (2, True)
        assert np.isnan(each.readings(np.arange(2))).all()
        assert fingerprint(each) == fingerprint(scenario)


@pytest.mark.parametrize("command", ["simulate", "sweep", "tournament", "attack"])
def test_a_simulation_of_them_asks_for_a_signal(oddic, command):
    scenario = files.write_scenario(initial=None, tracking=LIVE, disruptors=1)
    asked = oddic(command, scenario, "--out", "out")
    assert (asked.status, Path("out").exists()) == (2, False)
    assert "a simulation needs tracking.signal" in asked.err


def test_a_signal_beside_them_has_a_coordinate_for_each_field():
    scenario = scenario_with({**LIVE, "signal": {"type": "constant", "value": 3}})
    assert np.array([[3, 3]] * 2) == read(scenario, 1)


def test_an_override_adds_a_key_to_the_short_form_of_a_file():
    Path("log.csv").write_text("a,b\n7,5\n")
    path = files.write_scenario(robots=2, initial=None, tracking={"signal": "log.csv"})
    assert np.array([[5], [5]]) == read(load_scenario(path, {"tracking.signal.columns": "b"}), 1)


def test_settings_that_spoil_tracking_get_a_warning():
    ring = scenario_with({**SINE, "lag": 3}, robots=12, topology="ring", algorithm="mean")
    assert "needs 6 rounds" in warnings_for(ring)[-1]
    bold = scenario_with({**SINE, "max_faults": 1}, robots=7, disruptors=2)
    assert "more liars than tracking.max_faults" in warnings_for(bold)[-1]
    assert warnings_for(load_scenario("tracking")) == []


def test_the_expanded_scenario_repeats_the_run_without_the_file():
    with_file = from_file("time,r1,r2\n0,1,5\n0.15,2,\n0.5,,6\n", timeout=0.3, algorithm="mean")
    for scenario in (with_file, load_scenario("tracking")):
        Path("again.yaml").write_text(expanded_text(scenario))
        again = load_scenario("again.yaml")
        assert "log.csv" not in expanded_text(scenario)
        assert fingerprint(again) == fingerprint(scenario)
        np.testing.assert_array_equal(simulate(again), simulate(scenario))
    assert fingerprint(scenario) != fingerprint(load_scenario("tracking", {"tracking.lag": 11}))
