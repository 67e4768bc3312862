from collections import Counter

import numpy as np
import pytest

from oddic_ros.api import load_scenario, simulate
from oddic_ros.record.checks.agreement import Judge
from oddic_ros.record.checks.suspects import find_suspects
from oddic_ros.record.roster import Roster
from oddic_ros.simulation.block import Block


def suspects_of(scenario, states):
    return {scenario.robots[i] for i in find_suspects(Block(np.arange(len(states)), states))}


def paper_run(seed, disruptors, **more):
    overrides = {"topology.in_degree": 5 + seed % 7, "rounds": 40, "disruptors": disruptors}
    scenario = load_scenario("random_twenty", {"seed": seed, **overrides, **more})
    return scenario, simulate(scenario)


def test_precision_and_recall_on_the_papers_disruptors():
    counts = {"agreed": Counter(), "other": Counter()}
    for seed in range(1000, 1200):
        scenario, states = paper_run(seed, disruptors=1 + seed % 8)
        judge = Judge(Roster.of(scenario))
        judge.observe(np.arange(41), states[:, [n in scenario.compliant for n in scenario.robots]])
        found, liars = suspects_of(scenario, states), set(scenario.disruptors)
        outcome = "agreed" if judge.verdict().outcome == "agreed" else "other"
        counts[outcome].update(runs=1, right=len(found & liars), named=len(found), liars=len(liars))
    for outcome, each in counts.items():
        precision, recall = each["right"] / each["named"], each["right"] / each["liars"]
        print(f"{outcome}: {each['runs']} runs, precision {precision:.3f}, recall {recall:.3f}")
    agreed = counts["agreed"]
    assert agreed["runs"] > 100
    assert agreed["right"] >= 0.95 * max(agreed["named"], agreed["liars"])


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"robots": 15, "topology": "paper_fifteen"},
        {"robots": 15, "topology": "paper_fifteen", "rounds": 8},
        {"topology.in_degree": 3},
        {"topology.in_degree": 4, "algorithm": "{name: msr, max_faults: 2}"},
        {"topology": "ring", "algorithm": "mean"},
    ],
    ids=str,
)
@pytest.mark.lab
def test_a_run_without_disruptors_has_no_suspect(overrides):
    for seed in range(200):
        scenario = load_scenario("random_twenty", {"seed": seed, "disruptors": 0, **overrides})
        assert suspects_of(scenario, simulate(scenario)) == set(), seed


@pytest.mark.parametrize("is_staggered", [False, True])
def test_a_bag_with_every_second_state_has_the_same_suspects(is_staggered):
    counts = Counter()
    for seed in range(1000, 1100):
        scenario, states = paper_run(seed, disruptors=seed % 4)
        for robot in range(20):
            states[(robot * is_staggered + 1) % 2 :: 2, robot] = np.nan
        rounds = np.flatnonzero(~np.isnan(states).all(axis=(1, 2)))
        found = {scenario.robots[i] for i in find_suspects(Block(rounds, states[rounds]))}
        liars = set(scenario.disruptors)
        assert liars or not found, seed
        counts.update(right=len(found & liars), named=len(found), liars=len(liars))
    print(dict(counts))
    assert counts["right"] >= 0.9 * max(counts["named"], counts["liars"])


def test_loss_a_partition_and_a_restart_make_no_suspect():
    for seed in range(8):
        scenario = load_scenario("lossy_wifi", {"seed": seed})
        assert suspects_of(scenario, simulate(scenario)) == {"r8"}, seed


@pytest.mark.parametrize("name", ["meeting_point", "formation"])
def test_a_liar_that_stands_still_is_found(name):
    scenario = load_scenario(name)
    assert suspects_of(scenario, simulate(scenario)) == set(scenario.disruptors)


def test_robots_that_the_mean_drags_about_are_not_blamed():
    scenario = load_scenario("paper_seven", {"algorithm": "mean"})
    assert suspects_of(scenario, simulate(scenario)) == {"r4", "r7"}


def test_a_liar_that_later_behaves_is_found():
    scenario, states = paper_run(0, disruptors=0, rounds=90)
    states[30:40:2, 3] += 5
    assert suspects_of(scenario, states) == {"r4"}
