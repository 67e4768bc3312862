"""`oddic stop` and `oddic status`, beside a fleet in the built-in simulator."""

import pytest
from support.processes import ODDIC


@pytest.mark.parametrize(
    ("words", "remedy"),
    [(["paper_seven"], "no wheels to stop"), (["fleet", "--robot", "r9"], "no robot named 'r9'")],
)
def test_a_stop_that_can_reach_nobody_is_bad_input(oddic, words, remedy):
    result = oddic("stop", *words)
    assert (result.status, remedy in result.err) == (2, True)


@pytest.mark.dds
@pytest.mark.warns("stopped: emergency stop")
def test_a_simulated_fleet_is_stopped_shown_and_released(start, oddic):
    run = start(*ODDIC, "run", "fleet", "--processes", 1, "--out", "out")
    run.await_output("convergence")
    patiently = ["fleet", "--wait", 60]
    assert oddic("stop", *patiently).out == "Stopped: r1, r2, r3, r4.\n"
    assert oddic("status", *patiently).out.count("halted: emergency stop by the operator") == 4
    assert oddic("stop", *patiently, "--release").out.startswith("Released: r1, r2, r3, r4.\n")
    other = oddic("status", *patiently, "--algorithm", "median").out
    assert "emergency" not in other
    assert "This file differs from the robots', in algorithm." in other
