from pathlib import Path

import numpy as np
import pytest
from support import files
from support.bags import ARRAY, array_bytes, messages_of, stages_of, write_bag
from support.files import twenty_tracking

from oddic_ros.analysis.audit import audit
from oddic_ros.api import load_scenario
from oddic_ros.record.checks.suspects import find_suspects_in_stages
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.stream import stream

SHORT = {"rounds": 40, "tracking.sensors.r3.start": 5, "tracking.sensors.r6.start": 15}


def recorded(scenario):
    blocks = list(stream(scenario))
    block = Block(*(np.concatenate([each[n] for each in blocks]) for n in (0, 1)))
    return block, np.full_like(block.states, np.nan)


def departures(scenario, block, second_values):
    found = audit(scenario, block, second_values)
    return {name: each.left_rule_at for name, each in found.items() if each.left_rule_at}


@pytest.mark.lab
def test_a_bag_gives_the_files_of_its_run_with_or_without_the_scenario(oddic):
    scenario = load_scenario("tracking")
    write_bag("bag", [*stages_of(scenario), *messages_of(scenario)])
    oddic("simulate", "tracking", "--out", "run")
    told = ["--scenario", "tracking", "--what-if", "oddic"]
    for out, options in {"blind": [], "told": told}.items():
        assert oddic("analyse", "bag", "--out", out, *options).status == 0
        for name in ("states.csv", "readings.csv", "convergence.csv"):
            assert Path(out, name).read_text() == Path("run", name).read_text()
        summary = files.summary(out)
        assert (summary["suspects"], summary["tracking"]["outlying_sensors"]) == (["r9"], ["r3"])
    assert summary["audit"]["r6"] == {
        "followed": 2400,
        "excused": 0,
        "unchecked": 0,
        "left_rule_at": None,
    }
    assert Path("told/what_if/oddic/states.csv").read_text() == Path("run/states.csv").read_text()
    assert "lag: 12" in oddic("analyse", "bag", "--scenario", files.write_scenario(robots=9)).err


def test_a_bag_that_begins_late_and_holds_garbage_is_judged_on_the_rest(oddic):
    garbage = [("/r1/stages", ARRAY, array_bytes([30, lag, *[np.inf] * 13])) for lag in (12, 5)]
    write_bag("bag", [*stages_of(load_scenario("tracking"))[9 * 25 : 9 * 70], *garbage])
    assert oddic("analyse", "bag", "--scenario", "tracking", "--out", "out").status == 0
    summary = files.summary("out")
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
    assert (summary["suspects"], summary["malformed"]) == (["r9"], {"r1": 2})


def test_a_round_that_was_recorded_in_part_sets_no_range(oddic):
    messages = stages_of(load_scenario("tracking", {"rounds": 50}))
    del messages[9 * 20 + 1 : 9 * 21]
    write_bag("bag", messages)
    oddic("analyse", "bag", "--out", "out")
    assert files.summary("out")["stayed_in_range"]


def test_a_bag_of_only_the_states_accuses_nobody(oddic):
    write_bag("bag", messages_of(load_scenario("tracking")))
    for out, options in {"blind": [], "told": ["--scenario", "tracking"]}.items():
        assert "lacks the stages" in oddic("analyse", "bag", "--out", out, *options).out
        assert files.summary(out)["suspects"] == []
    assert files.summary("told")["outcome"] == "agreed"
    assert "lacks the stages" in oddic("analyse", "bag", *options, "--what-if", "mean").err


def test_another_topic_that_is_named_stages_changes_nothing(oddic):
    other = [("/r1/stages", ARRAY, array_bytes([n, 0.5, 2, 3, 4])) for n in range(9)]
    write_bag("bag", [*messages_of(load_scenario("paper_seven")), *other])
    oddic("analyse", "bag", "--out", "out")
    assert files.summary("out")["suspects"] == ["r4", "r7"]


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust"])
@pytest.mark.parametrize("angles", [[], [0]])
@pytest.mark.lab
def test_the_audit_finds_a_turncoat_and_not_the_wrong_sensors(rule, angles):
    changes = {
        **SHORT,
        "algorithm": rule,
        "angles": angles,
        "tracking.lag": 6,
        "tracking.sensors.r2": {"bias": 1e4},
        "disruptors.r9": {"type": "maximum", "start": 20},
    }
    scenario = load_scenario("tracking", changes)
    assert departures(scenario, *recorded(scenario)) == {"r9": 20}


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust"])
def test_the_audit_blames_nobody_for_loss_or_a_restart(rule):
    network = {"loss": 0.05, "crashes": [{"robot": "r1", "at": 1, "restart": 2.5}]}
    changes = {**SHORT, "algorithm": rule, "tracking.lag": 4, "reliability": "best_effort"}
    scenario = load_scenario("tracking", {**changes, "deadline": 0.2, "network": network})
    assert departures(scenario, *recorded(scenario)).keys() == {"r9"}


def test_the_audit_finds_a_liar_that_poses_as_a_relay():
    scenario = load_scenario("tracking", {**SHORT, "disruptors": None})
    block, second_values = recorded(scenario)
    block.states[20, 5, 2] = 99
    assert departures(scenario, block, second_values)["r6"] == 20


@pytest.mark.lab
def test_suspects_are_found_by_behaviour_alone():
    named = liars = found = 0
    for seed in range(20):
        scenario = twenty_tracking(seed, **{"tracking.sensors": {"r1": {"bias": 20}}})
        columns = find_suspects_in_stages(*recorded(scenario), scenario.stages, ())
        suspects = {scenario.robots[column] for column in columns}
        named, liars = named + len(suspects), liars + len(scenario.disruptors)
        found += len(suspects & scenario.disruptors.keys())
    print(f"{named} suspects, of which {found} are among the {liars} liars")
    assert found == named
    assert found >= 0.9 * liars
