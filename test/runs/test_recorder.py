"""What the verdict says besides whether the values agreed."""

from pathlib import Path

import numpy as np
import pytest
from support import files

from oddic_ros.api import load_scenario, simulate
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.status import DriverStatus, Halt
from oddic_ros.record.halts import Halts
from oddic_ros.record.roster import Roster
from oddic_ros.runs.recorder import Recorder
from oddic_ros.simulation.block import Block


def recorded(scenario, states, poses=()):
    recorder = Recorder(Roster.of(scenario), Path())
    block = Block(np.arange(len(states)), states, np.zeros(states.shape[:2]))
    for first in range(0, len(states), 7):
        recorder.append(block.part(slice(first, first + 7)))
    for robot, pose in poses:
        recorder.locate(0.0, robot, Pose(*pose))
    verdict = str(recorder.finish().verdict)
    assert verdict == files.summary(".")["verdict"]
    assert verdict.replace("'", "&#x27;") in Path("report.html").read_text()
    return verdict, files.summary(".")


@pytest.mark.parametrize(
    ("name", "rounds"), [("formation", 450), ("rendezvous", 250), ("fleet", 450)]
)
@pytest.mark.lab
def test_the_shipped_fleets_arrive(oddic, name, rounds):
    output = oddic("simulate", name, "--rounds", rounds, "--out", "out").out
    assert "The robots arrived" in output
    assert "The closest that two came was 0." in output
    summary = files.summary("out")
    assert (summary["arrived"], summary["halted"], summary["halted_earlier"]) == (True, {}, {})


@pytest.mark.parametrize(
    ("history", "told"),
    [
        ([Halt.NO_CONSENSUS, Halt.HELD, Halt.NO_GUARD], Halt.HELD),
        ([Halt.HELD, Halt.WRONG_POSE, Halt.STALLED], Halt.WRONG_POSE),
        ([Halt.NO_CONSENSUS, Halt.EMERGENCY], Halt.EMERGENCY),
        ([Halt.NO_POSE, Halt.NO_CONSENSUS], Halt.NO_POSE),
    ],
)
def test_an_earlier_wait_does_not_hide_a_graver_halt(history, told):
    halts = Halts()
    for halt in history:
        halts.note("r1", DriverStatus())
        halts.note("r1", DriverStatus(halt, halt.value))
    assert halts.ever == {"r1": told.value}


def test_robots_that_never_moved_are_said_not_to_have_arrived(oddic):
    faults = "motion.simulated.faults=[{robot: r2, type: stop}]"
    output = oddic("simulate", "formation", "--set", faults, "--rounds", 40, "--out", "out").out
    assert "Did not arrive: r1, r2, r3, r4, r5;" in output
    assert "Halted: r1, r2, r3, r4, r5, r6 (emergency stop of the fleet)." in output
    assert 'h1 class="failed"' in Path("out/report.html").read_text()


def test_a_halt_that_ended_is_still_told(oddic):
    faults = "motion.simulated.faults=[{robot: r2, type: silent, at: 4, until: 6}]"
    output = oddic("simulate", "formation", "--set", faults, "--out", "out").out
    assert "Halted for a time: r2 (no fresh odometry)" in output
    assert "r2 was halted for a time: no fresh odometry." in Path("out/report.html").read_text()


def test_a_collision_and_a_robot_never_located_are_named():
    scenario = load_scenario("formation", {"rounds": 30})
    verdict, summary = recorded(scenario, simulate(scenario), [(0, (1, 1)), (3, (1, 1.01))])
    assert "TOO CLOSE: r1 and r4 came within 0.010 m" in verdict
    assert (summary["too_close"], summary["arrived"]) == (["r1", "r4"], False)
    assert summary["never_located"] == ["r2", "r3", "r5", "r6"]


def test_a_run_with_no_pose_at_all_says_so():
    scenario = load_scenario("formation", {"rounds": 30})
    assert "never located: r1, r2" in recorded(scenario, simulate(scenario))[0]


def test_a_run_that_ends_early_was_cut_short():
    scenario = load_scenario("paper_seven", {"rounds": 40})
    verdict, summary = recorded(scenario, simulate(scenario)[:31])
    assert (verdict.startswith("Cut short at round 30 of 40."), summary["cut_short"]) == (
        True,
        True,
    )


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "mean"])
@pytest.mark.parametrize("departure", [None, 7, 12])
@pytest.mark.lab
def test_the_first_value_that_is_not_the_rules_is_found(rule, departure):
    scenario = load_scenario("paper_seven", {"algorithm.name": rule})
    states = simulate(scenario)
    if departure:
        states[departure, 1] += 1e-4
    verdict, summary = recorded(scenario, states)
    assert summary["inexact_from_round"] == departure
    assert (f"inexact from round {departure}, first at r2" in verdict) == bool(departure)


@pytest.mark.parametrize(("delay", "is_exact"), [(0.01, True), (0.6, False)])
def test_messages_that_are_always_late_make_a_run_inexact(oddic, delay, is_exact):
    scenario = files.write_scenario(algorithm="mean", deadline=0.2, network={"jitter": delay})
    assert ("inexact" in oddic("simulate", scenario, "--out", "out").out) != is_exact


@pytest.mark.parametrize("rule", ["mean", "oddic_trust"])
@pytest.mark.parametrize("departure", [None, 9])
@pytest.mark.lab
def test_changing_links_are_judged_too_unless_the_window_has_a_gap(rule, departure):
    scenario = load_scenario("paper_seven", {"algorithm": rule, "topology.drop": 0.4})
    states = simulate(scenario)
    if departure:
        states[departure, 1] += 1e-4
    states[14, 2] = np.nan
    assert recorded(scenario, states)[1]["inexact_from_round"] == departure
