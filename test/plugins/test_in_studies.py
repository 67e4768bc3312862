"""A user's code in the commands that need no ROS."""

from pathlib import Path

import pytest
from support import files
from support.plugins import HALFWAY, LIARS, MOMENTUM, failing

from oddic_ros.api import load_scenario
from oddic_ros.plugins.files import loaded, read_plugins
from oddic_ros.simulation.network import FaultyNetwork

TOURNAMENT = ("tournament", "paper_seven", "--seeds", 2, "--rounds", 12, "--out", "out")


@pytest.mark.lab
def test_the_tournament_plays_every_rule_and_liar_that_it_can(oddic, plugin):
    more = """
register_liar("far")(lambda round_number, fleet: fleet[0])
register_liar("needy")(lambda round_number, fleet, level: level)
register_rule("needy")(lambda own, heard, gain: own)
"""
    said = oddic(*TOURNAMENT, "--workers", 2, "--plugin", plugin(HALFWAY + LIARS + more))
    table = {(row["attack"], row["algorithm"]): row for row in files.rows("out/tournament.csv")}
    assert {"far", "far (yours)", "above", "echo"} <= {attack for attack, _ in table}
    assert float(table["above", "halfway"]["median_drag"]) == pytest.approx(
        float(table["above", "median"]["median_drag"])
    )
    assert said.err.count("left out needy") == 2


def test_a_failure_in_a_worker_is_named(oddic, plugin):
    said = oddic(*TOURNAMENT, "--workers", 2, "--plugin", plugin(failing("1 / 0")))
    assert (said.status, "mine.py:9: the rule 'shaky'" in said.err) == (1, True)


def test_a_sweep_varies_a_setting_and_is_not_resumed_after_an_edit(oddic, plugin):
    sweep = ["sweep", "paper_seven", "--algorithm", "momentum", "--vary", "algorithm.carry=0,0.9"]
    sweep += ["--seeds", 2, "--workers", 2, "--out", "out", "--plugin", plugin(MOMENTUM)]
    assert oddic(*sweep).status == 0
    assert [row["share_agreed"] for row in files.rows("out/summary.csv")] == ["1.0", "0.0"]
    assert "Resuming" in oddic(*sweep).err
    plugin(MOMENTUM.replace("/ 2", "/ 3"))
    assert "already holds results" in oddic(*sweep).err


def test_an_experiment_and_a_check_take_it(oddic, plugin):
    flag = ("--plugin", plugin(HALFWAY))
    assert "halfway" in oddic("experiment", 3, "--runs", 1, "--rules", "halfway", *flag).out
    checked = oddic("check", "paper_seven", "--algorithm=halfway", *flag).out
    assert "more liars than halfway withstands" in checked
    assert "not known to withstand any liar" in checked


def recorded(path, source, **overrides):
    pytest.importorskip("rosbags")
    from support.bags import ARRAY, array_bytes, write_bag

    from oddic_ros.scenario.expand import expanded_text

    with loaded(read_plugins([str(path)])):
        scenario = load_scenario(source, overrides)
        Path("fleet.yaml").write_text(expanded_text(scenario))
        sent = list(FaultyNetwork(scenario).run())
    bag = write_bag("bag", [(f"/{n}/state", ARRAY, array_bytes(s.as_data())) for _, n, s in sent])
    return ["analyse", bag, "--scenario", "fleet.yaml", "--out", "out", "--plugin", path]


@pytest.mark.parametrize("rule", ["halfway", "momentum"])
@pytest.mark.lab
def test_the_audit_and_what_ifs_use_it(oddic, plugin, rule):
    turncoat = {"r4": {"type": "above", "start": 6}}
    path = plugin(HALFWAY + MOMENTUM + LIARS)
    command = recorded(path, "paper_seven", algorithm=rule, disruptors=turncoat)
    assert oddic(*command[:-2]).status == 2
    assert oddic(*command, "--what-if", rule, "--what-if", "mean").status == 0
    summary = files.summary("out")
    assert (summary["suspects"], summary["audit"]["r4"]["left_rule_at"]) == (["r4"], 6)
    assert summary["audit"]["r1"]["followed"] == 40
    assert files.states(f"out/what_if/{rule}/states.csv") == files.states("out/states.csv")


@pytest.mark.parametrize("rule", ["halfway", "momentum", "wary"])
@pytest.mark.lab
def test_lost_messages_do_not_make_its_followers_suspects(oddic, plugin, rule):
    wary = """
@register_rule("wary")
def wary(own, heard, present):
    return own + (np.median(heard, axis=0) - own) * present.mean(axis=0) / 2
"""
    oddic(*recorded(plugin(HALFWAY + MOMENTUM + wary), "lossy_wifi", algorithm=rule, rounds=80))
    assert set(files.summary("out")["suspects"]) <= {"r8"}
    assert any(each["excused"] for each in files.summary("out")["audit"].values())
