import signal
from pathlib import Path

import pytest
from support import files
from support.files import REFERENCE
from support.processes import ODDIC, wait_until

OUTCOMES = {
    "seven_oddic": "agreed",
    "seven_msr": "agreed",
    "seven_mean": "unsettled",
    "fifteen_oddic": "split",
    "fifteen_msr": "agreed",
    "fifteen_mean": "unsettled",
    "twenty_oddic": "agreed",
    "twenty_msr": "agreed",
}


@pytest.mark.parametrize(("name", "outcome"), OUTCOMES.items())
def test_a_reference_run_is_matched(oddic, name, outcome):
    assert oddic("simulate", REFERENCE / f"{name}.yaml", "--out", "out").status == 0
    expected = files.states(REFERENCE / f"{name}.csv")
    files.assert_same_states(files.states("out/states.csv"), expected)
    assert files.summary("out")["outcome"] == outcome


def test_the_output_folder(oddic):
    result = oddic("simulate", "meeting_point", "--out", "out")
    summary, convergence = files.summary("out"), files.rows("out/convergence.csv")
    assert result.out.startswith("Agreed on (")
    assert summary["version"] == 1
    assert summary["last_round"] < 100, "stop_when_agreed ends the run early"
    assert list(files.rows("out/states.csv")[0]) == ["round", "robot", "x0", "x1"]
    assert convergence[0] == {"round": "0", "total_difference": "59.0", "convergence_metric": "1.0"}
    assert Path("out/trajectories.png").read_bytes().startswith(b"\x89PNG")
    assert oddic("simulate", "out/expanded_scenario.yaml", "--out", "again").status == 0
    assert Path("again/states.csv").read_bytes() == Path("out/states.csv").read_bytes()


def test_earlier_results_are_replaced_only_on_request(oddic):
    Path("out").mkdir()
    Path("out/states.csv").write_text("precious")
    Path("out/notes.txt").write_text("mine")
    refused = oddic("simulate", "paper_seven", "--out", "out")
    assert refused.status == 2
    assert "--overwrite" in refused.err
    assert Path("out/states.csv").read_text() == "precious"
    assert oddic("simulate", "paper_seven", "--out", "out", "--overwrite").status == 0
    assert Path("out/notes.txt").read_text() == "mine"
    assert Path("out/states.kept.csv").read_text() == "precious"


@pytest.mark.parametrize("command", ["simulate", "run"])
def test_bad_input_gives_status_two_and_writes_nothing(oddic, command):
    result = oddic(command, "paper_seven", "--algorithm", "msr", "--out", "out")
    assert result.status == 2
    assert "MSR needs max_faults" in result.err
    assert not Path("out").exists()


def test_an_interrupt_keeps_the_rounds_so_far(start):
    process = start(*ODDIC, "simulate", "paper_seven", "--rounds", 10**10, "--out", "out")
    table = Path("out/convergence.csv")
    wait_until(lambda: table.exists() and table.stat().st_size > 1000)
    process.send_signal(signal.SIGINT)
    assert "were kept" in process.finish(status=1)
    assert files.summary("out")["last_round"] == int(files.rows(table)[-1]["round"])
