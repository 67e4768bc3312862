"""`api.check`, `api.sweep` and `api.attack` find what the commands do."""

import json
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import files

from oddic_ros import api, progress
from oddic_ros.plugins import registry

pytestmark = pytest.mark.filterwarnings("ignore:.*states no guarantee")


def test_a_check_is_the_commands(oddic):
    printed = json.loads(oddic("check", "paper_fifteen", "--json").out)
    assert json.loads(json.dumps(api.check("paper_fifteen"))) == printed


def test_a_check_takes_a_bare_graph_in_any_form(own_rule):
    graph = nx.complete_graph(7)
    np.savetxt("lab.csv", nx.to_numpy_array(graph), delimiter=",")
    for source in (graph, nx.to_numpy_array(graph), "lab.csv", {"topology": graph}):
        assert api.check(source)["msr_max_faults"] == {"at_least": 3, "at_most": 3}
    assert len(api.check(graph, {"algorithm": own_rule, "liars": [0]})["outvoted"]) == 6


def test_a_sweep_is_the_commands_and_writes_nothing(oddic):
    study = api.sweep(
        "paper_seven", {"algorithm": ["oddic", "mean"], "rounds": range(9, 11)}, seeds=3, workers=1
    )
    assert "share_agreed" in study._repr_html_()
    assert not list(Path().iterdir())
    words = [
        "--vary",
        "algorithm=oddic,mean",
        "--vary",
        "rounds=9..10",
        "--seeds",
        3,
        "--workers",
        1,
    ]
    assert oddic("sweep", "paper_seven", *words, "--out", "out").out == f"{study!r}\n"
    for rows, name in ((study.runs, "runs"), (study.summary, "summary")):
        as_text = [{k: "" if x is None else str(x) for k, x in row.items()} for row in rows]
        assert as_text == files.rows(f"out/{name}.csv")


def test_a_sweep_draws_a_line_for_each_rule_against_the_number():
    vary = {"rule": ["oddic", "median", "mean"], "liars": np.arange(2)}
    study = api.sweep("random_twenty", vary, seeds=[4, 9], workers=1)
    (axes,) = study.plot("share_passed").axes
    assert (axes.get_xlabel(), [line.get_label() for line in axes.lines]) == ("liars", vary["rule"])
    assert axes.lines[2].get_ydata().tolist() == [1, 0]
    assert [run["seed"] for run in study.runs[:2]] == [4, 9]
    pytest.importorskip("pandas")
    assert study.to_dataframe().groupby("liars").size().to_dict() == {0: 6, 1: 6}


def test_rules_of_one_name_get_labels_of_their_own():
    rules = [api.Rule("msr", max_faults=faults) for faults in (1, 2)]
    study = api.sweep("paper_seven", {"algorithm": rules}, seeds=1, workers=1)
    assert [row["algorithm"] for row in study.summary] == ["msr", "msr 2"]


def test_graphs_are_varied_under_their_labels_which_stay_text():
    graphs = {"<b>all</b>": nx.complete_graph(6), "$few$": nx.cycle_graph(6)}
    study = api.sweep({"initial": "random"}, {"topology": graphs}, seeds=2, workers=1)
    assert [(row["topology"], row["share_agreed"]) for row in study.summary] == [
        ("<b>all</b>", 1),
        ("$few$", 0),
    ]
    assert "<b>" not in study._repr_html_()
    listed = api.sweep({"initial": "random"}, {"topology": graphs.values()}, seeds=1, workers=1)
    assert [row["topology"] for row in listed.summary] == ["topology 1", "topology 2"]


@pytest.mark.filterwarnings("error:the sweep runs in this process")
def test_a_rule_with_no_file_runs_on_several_workers(own_rule):
    vary = {"algorithm": [own_rule, "oddic"]}
    alone, shared = (api.sweep("paper_seven", vary, seeds=2, workers=n).runs for n in (1, 2))
    assert alone == shared
    assert alone[0]["algorithm"] == "halfway_here"


def test_a_script_needs_no_main_guard_and_its_code_runs_in_the_workers():
    Path("study.py").write_text("""
import os
import numpy as np
from oddic_ros import api

print("began")
HOME = os.getpid()

@api.register_rule("mine")
class Mine:
    def step(self, own, heard):
        return own * 0 + (os.getpid() != HOME)

@api.register_liar("seven")
def seven(round_number, fleet):
    return np.array([7.0])

fleet = {"topology": "ring", "initial": [0, 0, 0], "rule": "mine", "liars": {"r1": "seven"}}
study = api.sweep(fleet, {"rounds": [2, 3]}, seeds=1, workers=2)
print([run["stayed_in_range"] for run in study.runs])
""")
    ended = subprocess.run([sys.executable, "study.py"], capture_output=True, text=True)
    assert ended.stdout == "began\n[False, False]\n", ended.stderr


def test_code_that_cannot_travel_runs_here_with_a_warning():
    lock = threading.Lock()
    api.register_rule("locked")(lambda own, heard: lock and own)
    try:
        with pytest.warns(UserWarning, match="in this process alone.*lock"):
            study = api.sweep("paper_seven", {"algorithm": ["locked", "mean"]}, seeds=2, workers=2)
    finally:
        registry.forget(__name__)
    assert len(study.runs) == 4


def test_an_attack_is_the_commands_and_its_worst_run_repeats(oddic):
    found = api.attack("paper_seven", {"rounds": 12}, generations=2)
    assert "lower bound" in found._repr_html_()
    assert not list(Path().iterdir())
    said = oddic("attack", "paper_seven", "--rounds", 12, "--generations", 2, "--out", "out")
    assert repr(found) in said.out
    assert found.harms == {row["lies"]: float(row["harm"]) for row in files.rows("out/harm.csv")}
    assert found.harm == max(found.harms.values())
    np.testing.assert_array_equal(api.run(found.scenario).states, api.simulate("out/worst.yaml"))
    assert (
        api.run(found.scenario, {"algorithm": "mean"}).scenario.disruptors
        == found.scenario.disruptors
    )


def test_a_rule_with_no_file_is_attacked(own_rule):
    found = api.attack("paper_seven", {"algorithm": own_rule, "rounds": 5}, generations=1)
    assert repr(found).startswith("Worst found: halfway_here is dragged by")


def test_long_work_shows_a_bar(monkeypatch, capsys):
    clock = iter(range(0, 10**6, 2))
    monkeypatch.setattr(progress, "time", type("Slow", (), {"monotonic": clock.__next__}))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    api.sweep("paper_seven", {"rounds": [2, 3]}, seeds=1, workers=1)
    assert "[##########          ] runs: 1 of 2 (50%)" in capsys.readouterr().err
