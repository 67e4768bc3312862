"""A recorded run carries its scenario, which is data and nothing more."""

from pathlib import Path

import pytest
from support import files
from support.bags import STRING, messages_of, string_bytes, write_bag

from oddic_ros.api import load_scenario
from oddic_ros.plugins import registry
from oddic_ros.scenario.expand import expanded_text

SCENARIO = load_scenario("meeting_point")
TEXT = expanded_text(SCENARIO)


def analysed(oddic, copies, *options, namespace=""):
    carried = [(topic, STRING, string_bytes(text)) for topic, text in copies]
    write_bag("bag", carried + messages_of(SCENARIO, namespace))
    result = oddic("analyse", "bag", "--out", "out", *options)
    return result, files.summary("out")


@pytest.mark.parametrize("topic", ["/lab/scenario", f"/lab/{SCENARIO.robots[0]}/scenario"])
def test_a_bag_needs_no_flag(oddic, topic):
    options = ["--strict", "--what-if", "mean"]
    result, summary = analysed(oddic, [(topic, TEXT)], *options, namespace="/lab")
    assert (result.status, summary["suspects"]) == (0, list(SCENARIO.disruptors))
    assert summary["what_if"]["mean"]["passed"] is False
    assert Path("out/expanded_scenario.yaml").read_text() == TEXT


def test_the_flag_wins(oddic):
    other = TEXT.replace("name: oddic", "name: mean")
    _, summary = analysed(oddic, [("/scenario", other)], "--scenario", "meeting_point")
    assert summary["passed"]


def test_a_robots_copy_does_not_overrule_the_monitors(oddic):
    (liar,) = SCENARIO.disruptors
    forged = expanded_text(load_scenario("meeting_point", {"disruptors": None}))
    _, summary = analysed(oddic, [("/scenario", TEXT), (f"/{liar}/scenario", forged)])
    assert summary["passed"]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([TEXT, TEXT.replace("name: oddic", "name: mean")], "its copies differ"),
        (["version: 99"], "upgrade oddic_ros"),
        (["version: ["], "not valid YAML"),
        (["version: 1\ninitial: normal\ntopology: {file: graph.csv}"], "which a bag may not"),
        (["version: 1\nrobots: 3\ntopology: ring\ntracking: {signal: log.csv}"], "a bag may not"),
        (["version: 1\nrobots: 3\ntopology: ring\ntracking: {signal: {bag: bag}}"], "bag"),
        ([expanded_text(load_scenario("paper_seven"))], "1 coordinate(s)"),
        ([TEXT + "plugins: [mine.py]"], "never runs a file"),
    ],
    ids=range(8),
)
def test_a_scenario_that_cannot_be_trusted_is_left_out_with_the_cause(oddic, texts, cause):
    Path("graph.csv").write_text("a,b\nb,a\n")
    Path("log.csv").write_text("round,value\n0,1\n")
    result, summary = analysed(oddic, [("/scenario", text) for text in texts], "--strict")
    assert "The scenario in the bag was not used" in result.out
    assert cause in summary["notes"][0]
    assert (result.status, "audit" in summary) == (3, False)


def test_another_programs_topic_of_that_name_is_ignored(oddic):
    result, _ = analysed(oddic, [("/scenario", "warehouse 3")])
    assert "was not used" not in result.out


@pytest.mark.parametrize("is_given", [False, True])
def test_a_plug_in_is_loaded_only_if_the_user_gives_it(oddic, plugin, monkeypatch, is_given):
    imports = []
    monkeypatch.setattr(registry, "import_installed", lambda: imports.append(1) or ())
    mine = plugin('@register_rule("mine")\ndef step(own, heard):\n    return own\n')
    text = TEXT.replace("name: oddic", "name: mine").replace("type: constant", "type: theirs")
    result, summary = analysed(oddic, [("/scenario", text)], *["--plugin", mine] * is_given)
    assert not imports
    assert (summary["passed"], "audit" in summary) == (True, is_given)
    assert ("Pass its --plugin" in result.out) != is_given
    assert Path("out/expanded_scenario.yaml").read_text() == text
    assert ("under mine" in Path("out/report.html").read_text()) == is_given
    assert "under ODDI-C" not in Path("out/report.html").read_text()
