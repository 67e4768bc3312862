"""The logs in test/inputs/logs, each of which stands for a kind."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import files
from support.logs import READINGS, answers_to, readings, scenario_of

from oddic_ros.api import BadInputError

LOGS = files.INPUTS / "logs"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def simulate(oddic, name, *more):
    file = f"tracking.signal.file={name}"
    return oddic("simulate", LOGS / "log.yaml", "--set", file, "--out", "out", *more)


@pytest.mark.parametrize(
    "name",
    [
        *("date_and_time", "excel_de_date", "us_date", "time_paren_sec", "units_row", "meta_rows"),
        *("pandas_date", "pandas_dtindex", "pandas_filtered_index"),
        *("ns_stamp", "long_ids", "pj_temperature"),
    ],
)
def test_a_log_with_one_reading_needs_no_keys(name):
    assert_array_equal(readings(scenario_of(LOGS / f"{name}.csv")), READINGS)


@pytest.mark.parametrize("path", sorted((LOGS / "pandas").iterdir()), ids=lambda path: path.stem)
def test_what_pandas_wrote_is_read(path):
    assert_array_equal(readings(scenario_of(path)), READINGS)


@pytest.mark.parametrize(("name", "rows"), [("serial_dates", 10), ("hour_unpadded", 2)])
def test_the_rows_are_a_second_apart(name, rows):
    scenario = scenario_of(LOGS / f"{name}.csv", period=0.1, rounds=100)
    rounds = np.arange(10 * rows)
    assert_array_equal(readings(scenario, rounds)[:, 0], 20 + rounds // 10)


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("extra_col.csv", {"columns": ["r1", "r2", "r3", "r4"]}, READINGS),
        ("long_two_values.csv", {"columns": ["temperature"]}, READINGS),
        ("pj_two_topics.csv", {"columns": ["temp/data"]}, READINGS),
        ("ns_simtime.csv", {"time": "timestamp (ns)"}, READINGS),
        ("long_tidy.csv", {"columns": ["temperature"]}, [[20.1, 20.2, 20.3, 20.4]]),
        ("long_tidy.csv", {"columns": ["humidity"]}, [[45] * 4]),
        ("many_columns.txt", {"columns": ["temperature"]}, [[20.1, 20.2, 20.3, 20.4]]),
        (
            "echo_temperature.csv",
            {"time": ["column 1", "column 2 (ns)"], "columns": ["column 4"]},
            READINGS[:, [0] * 4],
        ),
    ],
)
def test_a_log_with_several_asks_and_the_answer_works(oddic, name, keys, expected):
    asked = simulate(oddic, name)
    assert asked.status == 2
    assert "columns are 1 " in asked.err
    assert keys in answers_to(asked.err)
    assert_array_equal(readings(scenario_of(LOGS / name, keys), range(len(expected))), expected)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        (
            "many_columns.txt",
            {"time": ["date", "time"], "robot": "moteid", "columns": "temperature"},
        ),
        ("many_columns.txt", {"time": [1, 2], "robot": 4, "columns": [5]}),
        ("pj_two_topics.csv", {"columns": [f"/r{n}/temp/data" for n in range(1, 5)]}),
        ("pj_two_topics.csv", {"time": "__time", "columns": ["temp"]}),
        ("echo_temperature.csv", {"time": [1, 2], "columns": [4]}),
        ("long_two_values.csv", {"time": "Time", "robot": "ROBOT", "columns": ["Temperature"]}),
    ],
)
def test_the_keys_may_be_written_in_other_ways(name, keys):
    assert 20 <= readings(scenario_of(LOGS / name, keys))[0, 0] <= 20.1


def test_naming_the_column_of_values_does_not_mix_the_quantities():
    with pytest.raises(BadInputError, match=r"`columns: \[temperature\]`"):
        scenario_of(LOGS / "long_tidy.csv", {"robot": "robot", "columns": ["value"]})


@pytest.mark.parametrize("name", ["long_topic.csv", "long_sensor.csv"])
def test_the_wrong_sensor_of_a_long_log_is_named(oddic, name):
    assert simulate(oddic, name).status == 0
    summary = files.summary("out")
    assert summary["value"] == pytest.approx([20.25], abs=0.1)
    assert summary["tracking"]["outlying_sensors"] == ["r4"]


def test_a_late_sensor_has_no_reading_until_its_first(oddic):
    run = simulate(
        oddic, "late_sensor.csv", "--period", 1, "--rounds", 18, "--set", "tracking.lag=4"
    )
    assert "no reading for r2 until 20 s" in run.err
    taken = [row for row in files.rows("out/readings.csv") if row["x0"] not in ("", "nan")]
    assert [(row["robot"], float(row["x0"])) for row in taken] == [
        ("r1", 10 + n) for n in range(19)
    ]


def test_a_slow_log_says_what_would_suit_it_and_that_does(oddic):
    told = simulate(oddic, "slow_log.csv", "--rounds", 120).err
    assert "spans 595 s, with a reading every 5 s, and the run uses the first 12 s" in told
    for advice in ("`rounds: 5950`", "`period: 5` with `rounds: 119`", "`timeout: 15`"):
        assert advice in told
    suited = scenario_of(LOGS / "slow_log.csv", tracking={"timeout": 15}, period=5, rounds=119)
    (line,) = suited.log_file.lines()
    assert line.endswith("the run uses all of it.")
    assert not np.isnan(readings(suited, range(120))).any()


def test_the_quantities_of_a_vector_are_matched_by_heading():
    assert_allclose(readings(scenario_of(LOGS / "vector_mixed_order.csv"))[0], [[20, 45]] * 4)
