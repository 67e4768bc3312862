"""Suspects by behaviour alone. test/analysis/test_honest_robots.py mixes the features."""

from collections import Counter

import numpy as np
import pytest

from oddic_ros.api import load_scenario, simulate
from oddic_ros.record.checks.suspects import find_suspects
from oddic_ros.simulation.block import Block


def suspects_of(scenario, states):
    rounds = np.flatnonzero(~np.isnan(states).all(axis=(1, 2)))
    block = Block(rounds, states[rounds])
    return {scenario.robots[i] for i in find_suspects(block, np.full_like(block.states, np.nan))}


def paper_run(seed, disruptors, **more):
    overrides = {"topology.in_degree": 5 + seed % 7, "rounds": 40, "disruptors": disruptors}
    scenario = load_scenario("random_twenty", {"seed": seed, **overrides, **more})
    return scenario, simulate(scenario)


@pytest.mark.parametrize("kept", ["all", "every second", "staggered"])
def test_some_of_the_papers_disruptors_are_found_and_nobody_else(kept):
    counts = Counter()
    for seed in range(1000, 1200 if kept == "all" else 1060):
        scenario, states = paper_run(seed, disruptors=1 + seed % 8)
        for robot in range(0 if kept == "all" else 20):
            states[(robot * (kept == "staggered") + 1) % 2 :: 2, robot] = np.nan
        found, liars = suspects_of(scenario, states), set(scenario.disruptors)
        assert found <= liars, seed
        counts.update(found=len(found), liars=len(liars))
    print(kept, dict(counts))
    assert counts["found"] >= 0.25 * counts["liars"]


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


def test_loss_a_partition_and_a_restart_make_no_suspect():
    for seed in range(8):
        scenario = load_scenario("lossy_wifi", {"seed": seed})
        assert suspects_of(scenario, simulate(scenario)) == {"r8"}, seed


def test_a_robot_that_stands_still_may_only_lack_neighbours():
    graph = {f"r{n}": [f"r{m}" for m in range(1, 7) if m != n] for n in range(1, 7)}
    changes = {"disruptors": None, "topology": {"in_neighbours": {**graph, "r7": ["r1"]}}}
    scenario = load_scenario("headings", {**changes, "angles": None, "initial.values.r7": 50})
    states = simulate(scenario)
    assert np.ptp(states[:, 6]) == 0
    assert suspects_of(scenario, states) == set()


def test_robots_that_the_mean_drags_about_are_not_blamed():
    scenario = load_scenario("paper_seven", {"algorithm": "mean"})
    assert suspects_of(scenario, simulate(scenario)) == {"r4", "r7"}


def test_a_liar_that_later_behaves_is_found():
    scenario, states = paper_run(0, disruptors=0, rounds=90)
    states[30:40:2, 3] += 5
    assert suspects_of(scenario, states) == {"r4"}
