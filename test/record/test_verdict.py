"""A run passes only if it did all that its scenario asked, and the worst is said first."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import files
from support.convoys import convoy, convoy_data
from support.files import RUNS

from oddic_ros.api import load_scenario
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.roster import Roster
from oddic_ros.runs.recorder import Recorder
from oddic_ros.runs.simulated import run
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.simulation.stream import stream

STEADY = {"type": "constant", "value": 20}
SINE = {"type": "sine", "centre": 20, "amplitude": 3}


def unmet(verdict):
    return {check.name: check.result for check in verdict.checks if check.result != "passed"}


def verdict_of(source, **overrides):
    return run(load_scenario(source, overrides)).verdict


def tracked(tracking, **changes):
    data = {"robots": 9, "rounds": 70, "initial": None, "tracking": tracking, **changes}
    return verdict_of(files.scenario_data(**data))


def recorded(scenario, *, as_written=None, first=0, poses=()):
    """What a monitor would say, if it took the run for that of the scenario `as_written`."""
    recorder = Recorder(Roster.of(as_written or scenario), None)
    for block in stream(scenario):
        recorder.append(block.part(np.flatnonzero(block.rounds >= first)))
    for robot, x, y in poses:
        recorder.locate(0.0, robot, Pose(x, y, 0))
    return recorder.finish().verdict


@pytest.mark.parametrize(
    ("name", "failed"),
    [
        ("outvoted", ["in_range"]),
        ("track_liar_mean", ["in_range", "followed"]),
        ("convoy_late_liar", ["on_route"]),
        ("convoy_one_liar", ["on_route", "arrived"]),
    ],
)
def test_a_run_that_the_liars_won_does_not_pass_and_says_so_first(oddic, name, failed):
    result = oddic("simulate", RUNS / f"{name}.yaml", "--out", "out", "--strict")
    summary = files.summary("out")
    assert (result.status, summary["outcome"], summary["passed"]) == (3, "agreed", False)
    checks = summary["checks"]
    assert [key for key, check in checks.items() if check["result"] != "passed"] == failed
    first = checks[failed[0]]["sentence"]
    assert result.out.startswith(first)
    assert f'<h1 class="failed">{first}' in (page := Path("out/report.html").read_text())
    assert f'<dl><div class="failed"><dt>{failed[0]}: failed</dt>' in page


def test_only_strict_turns_a_verdict_into_a_status_and_only_a_pass_is_green(oddic, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.delenv("NO_COLOR", raising=False)
    lost = oddic("simulate", RUNS / "outvoted.yaml", "--out", "lost")
    won = oddic("simulate", "paper_seven", "--out", "won", "--strict")
    assert (lost.status, lost.out[:5], won.status, won.out[:5]) == (0, "\x1b[31m", 0, "\x1b[32m")
    assert files.summary("won")["passed"] is True
    assert '<h1 class="passed">Agreed on' in Path("won/report.html").read_text()


def test_a_sweep_counts_the_runs_that_pass(oddic):
    options = ["--vary", "algorithm=oddic,mean", "--seeds", 2, "--workers", 1, "--strict"]
    assert oddic("sweep", "paper_seven", *options, "--out", "out").status == 3
    assert [row["share_passed"] for row in files.rows("out/summary.csv")] == ["1.0", "0.0"]


def test_a_record_that_begins_after_the_liars_won_is_held_to_the_scenarios_range():
    scenario = load_scenario(RUNS / "outvoted.yaml")
    assert unmet(recorded(scenario, first=60)) == {"in_range": "failed"}
    unknown = replace(scenario, options=replace(scenario.options, wait_for_proposal=True))
    assert unmet(recorded(scenario, as_written=unknown, first=60)) == {"in_range": "unknown"}


def test_a_compliant_robot_may_vanish_only_if_the_scenario_allows_for_it():
    data = files.scenario_data(robots=7, rounds=60)
    dies = load_scenario({**data, "network": {"crashes": [{"robot": "r7", "at": 1.5}]}})
    assert recorded(dies).passed
    assert unmet(recorded(dies, as_written=load_scenario(data))) == {"all_heard": "failed"}


@pytest.mark.parametrize("bias", [1, 2, 12, -1e6])
def test_a_broken_sensor_does_not_widen_the_tolerance(bias):
    sound = verdict_of(RUNS / "one_wrong_sensor.yaml")
    broken = verdict_of(RUNS / "one_wrong_sensor.yaml", **{"tracking.sensors.r2.bias": bias})
    assert broken.tolerance <= sound.tolerance
    assert (sound.outcome, broken.outcome) == ("unsettled", "unsettled")


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize(("rule", "found"), [("oddic", {}), ("mean", {"followed": "failed"})])
def test_a_broken_sensor_does_not_widen_the_range_that_is_to_be_followed(rule, found, noise):
    tracking = {"signal": STEADY, "noise": noise, "sensors": {"r2": {"bias": 12}}, "lag": 40}
    assert unmet(tracked(tracking, algorithm=rule)) == found


@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_fleet_that_follows_its_biased_majority_has_not_followed(noise):
    biased = {f"r{n}": {"bias": 12} for n in range(1, 7)}
    tracking = {"signal": STEADY, "noise": noise, "bias_spread": noise, "sensors": biased}
    path = files.write_scenario(robots=9, rounds=40, initial=None, tracking=tracking)
    verdict = verdict_of(path)
    assert unmet(verdict) == {"followed": "failed"}
    # The monitor, and a bag, have only the expanded scenario.
    assert verdict_of(yaml.safe_load(expanded_text(load_scenario(path)))) == verdict


@pytest.mark.parametrize("robots", [3, 4, 5, 9])
@pytest.mark.parametrize("rule", ["oddic", "mean"])
def test_noisy_readings_that_coincide_by_chance_fail_no_honest_fleet(rule, robots):
    for seed in range(3):
        changes = {"algorithm": rule, "robots": robots, "rounds": 300, "seed": seed}
        assert "followed" not in unmet(tracked({"signal": SINE, "noise": 0.1}, **changes))


def test_a_fleet_that_strays_briefly_from_noisy_sensors_has_not_followed():
    sensors = {"r2": {"fault": "frozen", "start": 60}}
    verdict = tracked(
        {"signal": SINE, "noise": 0.1, "sensors": sensors}, algorithm="mean", robots=5, rounds=90
    )
    assert unmet(verdict) == {"followed": "failed"}
    assert "strayed from the sound sensors' readings" in str(verdict)


def test_small_biases_of_most_sensors_fail_nothing():
    biases = {"r1": {"bias": 0.1}, "r2": {"bias": -0.1}, "r3": {"bias": 0.05}}
    assert tracked({"signal": STEADY, "sensors": biases}, robots=5).passed


def test_a_real_sensor_that_reads_far_off_does_not_widen_the_tolerance():
    def tolerance(last):
        initial = {"values": {"r1": 20, "r2": 20.1, "r3": 20.2, "r4": 20.3, "r5": last}}
        return verdict_of(files.scenario_data(initial=initial, tracking=12)).tolerance

    assert tolerance(23) == tolerance(20.2) == pytest.approx(0.003)


def test_a_fleet_that_follows_its_frozen_majority_has_not_followed():
    frozen = {f"r{n}": {"fault": "frozen", "start": 5} for n in range(1, 7)}
    assert unmet(tracked({"signal": SINE, "noise": 0.1, "sensors": frozen})) == {
        "followed": "failed"
    }
    frozen = {f"r{n}": {"fault": "frozen", "start": 5} for n in range(1, 10)}
    assert unmet(tracked({"signal": SINE, "noise": 0.1, "sensors": frozen})) == {
        "followed": "unknown"
    }


def test_a_robot_that_ends_without_an_output_has_not_followed():
    silent = {name: {"fault": "silent", "start": 30} for name in ("r1", "r2")}
    verdict = tracked({"signal": STEADY, "sensors": silent, "max_faults": 8})
    assert (verdict.outcome, unmet(verdict)) == ("agreed", {"followed": "failed"})
    assert "at the end, those of r1, r2" in verdict.worst_first[0].sentence


@pytest.mark.parametrize(("reads", "found"), [(0, {"followed": "unknown"}), (0.5, {})])
def test_a_live_fleet_that_never_heard_its_sensors_has_not_followed_them(reads, found):
    data = files.scenario_data(rounds=40, tracking={"topic": "baro", "field": "fluid_pressure"})
    scenario = load_scenario(data)
    reading = {name: (value + reads,) for name, (value,) in scenario.initial.items()}
    recorder = Recorder(Roster.of(scenario), None)
    for block in stream(replace(scenario, initial=reading)):
        recorder.append(block._replace(times=np.zeros(block.states.shape[:2])))
    assert unmet(recorder.finish().verdict) == found


def test_sensors_that_begin_a_round_late_fail_nothing():
    late = {f"r{n}": {"fault": "silent", "stop": 0} for n in range(2, 10)}
    verdict = tracked({"signal": STEADY, "sensors": late}, rounds=20)
    assert (verdict.passed, verdict.details.stale_share > 0.5) == (True, True)


def test_a_longer_lag_is_advised_only_where_it_helps():
    stuck = str(verdict_of(RUNS / "track_ring.yaml"))
    assert "no robot has enough neighbours to move" in stuck
    assert "longer lag" not in stuck
    assert "longer lag" in str(verdict_of(RUNS / "one_wrong_sensor.yaml"))
    assert verdict_of(RUNS / "one_wrong_sensor.yaml", **{"tracking.lag": 24}).passed

    groups = [[f"r{n}" for n in range(first, first + 4)] for first in (1, 5)]
    graph = {name: [n for n in group if n != name] for group in groups for name in group}
    split = tracked(
        {"signal": STEADY, "bias_spread": 1}, robots=8, topology={"in_neighbours": graph}
    )
    assert "oddic check" in str(split)
    assert "longer lag" not in str(split)


def test_forgetting_is_advised_only_where_enough_neighbours_would_be_left():
    def said(robots, dead):
        crashes = {f"r{n}": "crash" for n in range(1, dead + 1)}
        return str(verdict_of(files.scenario_data(robots=robots, disruptors=crashes)))

    assert "set forget_after" in said(9, 5)
    assert "forget_after" not in said(5, 3)


@pytest.mark.lab
def test_a_convoy_in_its_slots_but_short_of_the_routes_end_has_not_arrived(oddic):
    said = oddic("simulate", RUNS / "square.yaml", "--rounds", 300, "--out", "out").out
    assert said.startswith("Did not arrive: the run ended after 1 m of 8 m of the route")
    assert "with the robots in their slots" in said
    assert (files.summary("out")["arrived"], files.summary("out")["passed"]) == (False, False)


def test_a_convoy_that_still_waits_at_the_start_of_a_loop_has_not_arrived():
    loop = {"waypoints": [[0, 0], [0.1, 0], [0, 0]], "wait": 8}
    assert unmet(run(convoy(loop)).verdict) == {"arrived": "failed"}
    assert run(convoy(loop, rounds=110)).verdict.passed


def test_orders_are_part_of_the_true_route_whether_or_not_the_scenario_has_them():
    ordered = convoy({"orders": [{"at": 1, "goal": [0, 0.1]}]})
    scripted, live = recorded(ordered), recorded(ordered, as_written=convoy())
    assert (scripted.passed, live.passed) == (True, True)
    assert ["left the scenario's route" in str(each) for each in (scripted, live)] == [False, True]


def test_leaders_that_lie_unannounced_do_not_become_the_true_route():
    lies = load_scenario(RUNS / "convoy_two_liars.yaml")
    as_written = replace(lies, disruptors={})
    assert not recorded(lies, as_written=as_written).passed
    alone = load_scenario(RUNS / "convoy_one_liar.yaml")
    assert unmet(recorded(alone, as_written=replace(alone, disruptors={})))["on_route"] != "passed"


@pytest.mark.lab
def test_a_route_that_a_stop_has_paused_has_not_ended():
    faults = [{"robot": "r4", "type": "stop", "at": 1}]
    motion = {"offsets": "grid", "poses": "grid", "simulated": {"faults": faults}}
    route = {"waypoints": [[0, 0], [2, 0]], "wait": 0}
    verdict = verdict_of(convoy_data(route, motion=motion, disruptors=None))
    assert "m of 2 m of the route" in verdict.worst_first[0].sentence


@pytest.mark.parametrize(
    ("more", "result", "words"),
    [
        ([], "passed", "The closest that two came was 1.000 m"),
        ([(0, 0.9, 0)], "failed", "TOO CLOSE: r1 and r2"),
        ([(0, 0, 0.4), (0, 0, 0.8), (0, 0, 1.2)], "failed", "Left the arena: r1"),
        ([(0, 0, 0.9)], "unknown", "not located for part of the way: r1"),
    ],
)
def test_contact_is_ruled_out_only_by_whole_paths_within_the_arena(more, result, words):
    row = {f"r{n + 1}": [n, 0] for n in range(5)}
    motion = {"poses": row, "offsets": row, "arena": [-1, -1, 5, 1]}
    scenario = load_scenario(files.scenario_data(initial=None, motion=motion))
    verdict = recorded(scenario, poses=[*((n, n, 0) for n in range(5)), *more])
    (contact,) = (check for check in verdict.checks if check.name == "no_contact")
    assert (contact.result, words in contact.sentence) == (result, True)
    assert verdict.passed == (result == "passed")
