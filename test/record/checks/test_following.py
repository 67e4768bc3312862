"""The verdict, files and studies of runs that track."""

import math
from pathlib import Path

import numpy as np
import pytest
from support import files

from oddic_ros.api import load_scenario, simulate
from oddic_ros.consensus.stages import Stages
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.record.checks.tracking import TrackingJudge
from oddic_ros.record.roster import Roster
from oddic_ros.simulation.block import Block

RAMP = {"type": "ramp", "gradient": 0.5}


def run(oddic, tracking, out="out", **changes):
    data = {"robots": 7, "rounds": 60, "initial": None, "tracking": tracking, **changes}
    result = oddic("simulate", files.write_scenario(**data), "--out", out)
    assert result.status == 0, result.err
    return files.summary(out)


@pytest.mark.lab
def test_the_shipped_fleet_follows_its_signal_and_names_the_broken_sensors(oddic):
    assert oddic("simulate", "tracking", "--out", "out").out.startswith("Tracked 12 rounds (1.2 s)")
    summary = files.summary("out")
    figures = summary["tracking"]
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
    assert (figures["outlying_sensors"], figures["without_readings"]) == (["r3"], ["r6"])
    assert figures["disagreement"] < 1e-3 * figures["sensor_spread"]
    assert "<h2>Tracking</h2>" in Path("out/report.html").read_text()

    oddic("simulate", "tracking", "--algorithm", "mean", "--out", "mean")
    assert "left the range of the honest readings" in files.summary("mean")["verdict"]


def test_the_table_has_disagreement_error_and_lag_for_each_round(oddic):
    run(oddic, {"lag": 4, "signal": RAMP, "bias_spread": 1}, disruptors={"r7": "sine"})
    states, readings = files.states("out/states.csv"), files.states("out/readings.csv")
    for row in files.rows("out/tracking.csv"):
        number, compliant = int(row["round"]), [f"r{n}" for n in range(1, 7)]
        then = max(number - 4, 0)
        outputs = np.array([states[number, name] for name in compliant])
        assert [float(cell) for cell in row.values()] == pytest.approx(
            [
                number,
                np.ptp(outputs),
                np.ptp([readings[then, name] for name in compliant]),
                np.abs(outputs - 0.5 * number).max(),
                np.abs(outputs - 0.5 * then).max(),
                number - then,
                0.05 * (number - then),
                0,
            ]
        )
    assert number == 60


@pytest.mark.lab
def test_the_readings_of_a_run_repeat_it(oddic):
    sensors = {"r2": {"fault": "silent", "start": 9, "stop": 30}}
    run(oddic, {"signal": "sine", "noise": 0.1, "sensors": sensors})
    run(oddic, {"signal": {"file": "out/readings.csv"}}, out="again")
    assert Path("again/states.csv").read_text() == Path("out/states.csv").read_text()
    assert files.summary("again")["tracking"]["error_against"] == "readings"


def test_a_fleet_whose_sensors_have_died_is_stale(oddic):
    sensors = {f"r{n}": {"fault": "silent", "start": 20} for n in range(1, 7)}
    summary = run(oddic, {"signal": RAMP, "sensors": sensors}, disruptors={"r7": "constant"})
    assert (summary["outcome"], summary["value"], summary["cut_short"]) == (
        "unsettled",
        None,
        False,
    )
    assert summary["verdict"].startswith("Stale in round 60")
    assert max(n for n, robot in files.states("out/states.csv") if robot != "r7") == 31
    assert summary["tracking"]["stale_share"] == pytest.approx(29 / 61)


def test_a_wild_sensor_does_not_make_a_short_lag_look_close(oddic):
    tracking = {"lag": 3, "signal": RAMP, "noise": 1, "sensors": {"r1": {"bias": 65535}}}
    summary = run(oddic, tracking)
    assert (summary["outcome"], summary["tracking"]["outlying_sensors"]) == ("unsettled", ["r1"])
    assert "a longer lag" in summary["verdict"]
    assert run(oddic, tracking, out="loose", tolerance=2)["outcome"] == "agreed"


def test_a_sensor_that_is_once_a_round_late_is_no_outlier(oddic):
    step = {"type": "step", "after": 5, "round": 20}
    summary = run(oddic, {"signal": step, "sensors": {"r1": {"signal": {**step, "round": 21}}}})
    assert (summary["outcome"], summary["tracking"]["outlying_sensors"]) == ("agreed", [])


def test_a_heading_that_keeps_turning_is_judged_on_the_circle(oddic):
    summary = run(oddic, {"signal": {"type": "ramp", "gradient": 0.2}, "noise": 0.05}, angles=[0])
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
    assert summary["value"][0] == pytest.approx(math.remainder(0.2 * 48, math.tau), abs=0.1)
    assert max(float(row["error_less_lag"]) for row in files.rows("out/tracking.csv")) < 0.15


@pytest.mark.parametrize("rounds", [0, 3])
def test_a_run_shorter_than_the_lag_still_gets_a_verdict(oddic, rounds):
    summary = run(oddic, {"signal": {"type": "constant", "value": [1, 2]}}, rounds=rounds)
    assert (summary["outcome"], summary["value"]) == ("agreed", [1, 2])


@pytest.mark.lab
def test_on_a_bad_network_the_lag_grows_and_the_values_are_inexact(oddic):
    network = {"crashes": [{"robot": "r1", "at": 1, "restart": 2.5}]}
    summary = run(oddic, {"signal": RAMP, "noise": 0.3}, network=network)
    assert max(float(row["lag_seconds"]) for row in files.rows("out/tracking.csv")) > 1.2
    assert summary["stayed_in_range"]
    exact = run(oddic, {"signal": RAMP, "noise": 0.3}, out="exact", network={"delay": 0.001})
    assert exact["inexact_from_round"] is None
    lossy = {"network": {"loss": 0.3}, "reliability": "best_effort"}
    assert run(oddic, {"signal": RAMP, "noise": 0.3}, "lossy", **lossy)["inexact_from_round"]


@pytest.mark.lab
def test_its_files_are_replaced_and_a_users_own_readings_are_not(oddic):
    run(oddic, {"signal": RAMP})
    assert oddic("simulate", "paper_seven", "--out", "out", "--overwrite").status == 0
    assert not {"readings.csv", "tracking.csv", "tracking.png"} & {
        p.name for p in Path("out").iterdir()
    }
    Path("out/readings.csv").write_text("round,robot,x0\n0,r1,5\n")
    assert oddic("simulate", "tracking", "--out", "out", "--overwrite").status == 0
    assert Path("out/readings.kept.csv").read_text() == "round,robot,x0\n0,r1,5\n"


def test_a_sweep_trades_disagreement_against_error(oddic):
    options = ["--vary", "tracking.lag=3,12", "--seeds", 2, "--rounds", 50, "--workers", 1]
    assert oddic("sweep", "tracking", *options, "--out", "out").status == 0
    short, long = files.rows("out/summary.csv")
    assert float(short["median_disagreement"]) > 100 * float(long["median_disagreement"])
    assert float(short["median_error"]) < float(long["median_error"])
    assert (short["share_failed"], long["share_failed"], long["mean_stale_share"]) == (
        "1.0",
        "0.0",
        "0.0",
    )
    oddic("simulate", "tracking", "--rounds", 50, "--out", "one")
    assert (
        float(files.rows("out/runs.csv")[2]["error"]) == files.summary("one")["tracking"]["error"]
    )
    assert "Resuming: 4" in oddic("sweep", "tracking", *options, "--out", "out").err


def test_the_tournament_plays_a_fleet_that_tracks(oddic):
    options = ["--rules", "oddic,mean", "--seeds", 1, "--rounds", 20, "--workers", 1]
    assert oddic("tournament", "tracking", *options, "--out", "out").status == 0
    left = {
        row["algorithm"]
        for row in files.rows("out/tournament.csv")
        if row["share_left_range"] != "0.0"
    }
    assert left == {"mean"}


def test_python_gives_the_outputs():
    states = simulate(load_scenario("tracking", {"rounds": 50}))
    assert states.shape == (51, 9, 1)
    assert states[50, :8] == pytest.approx(23, abs=0.5)


def test_a_run_in_which_every_robot_is_left_out_is_unsettled():
    stages = Stages(2, 1)
    judge = TrackingJudge(Roster("ab", "ab", MessageFormat(1, "stages", stages)), stages)
    judge.observe(Block(np.arange(4), stages.pack(np.ones((4, 2, 3, 1)))))
    assert str(judge.verdict()).startswith("Unsettled: no honest robot was heard.")
