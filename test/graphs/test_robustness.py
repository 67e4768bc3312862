import json
import math
from itertools import product

import numpy as np
import pytest
from support import files
from support.files import REFERENCE

from oddic_ros import api
from oddic_ros.api import Rule, load_scenario
from oddic_ros.graphs.robustness import guessing, programme, questions, subsets
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.check import check


def graph(robots, topology, seed=0, **more):
    return load_scenario(files.scenario_data(robots=robots, topology=topology, seed=seed, **more))


def links_of(scenario):
    return questions.numbered_links(scenario.in_neighbours)


def by_definition(links, r):
    smallest = len(links)
    for sides in product("ab-", repeat=len(links)):
        groups = [{i for i, side in enumerate(sides) if side == name} for name in "ab"]
        reachable = [sum(len(set(links[i]) - group) >= r for i in group) for group in groups]
        if all(count < len(group) for count, group in zip(reachable, groups, strict=True)):
            smallest = min(smallest, sum(reachable))
    return smallest


def with_links(scenario, found, **more):
    heard = {name: list(each) for name, each in scenario.in_neighbours.items()}
    for link in found["links_to_add"]:
        heard[link["robot"]].append(link["should_hear"])
    return graph(len(heard), {"in_neighbours": heard}, **more)


@pytest.fixture
def solver():
    if not programme.IS_AVAILABLE:
        pytest.skip("needs SciPy 1.9")
    return programme


@pytest.mark.parametrize(("name", "table"), [("seven", [7, 7, 3]), ("fifteen", [15, 9, 6, 2, 1])])
def test_the_papers_graphs(oddic, name, table):
    found = json.loads(oddic("check", REFERENCE / f"{name}_oddic.yaml", "--json").out)
    assert found["robustness"] == {str(r): s for r, s in enumerate(table, 1)}
    assert found["msr_max_faults"] == {"at_least": 2, "at_most": 2}
    assert found["split"]["possible"] == (name == "fifteen")


@pytest.mark.parametrize("seed", range(8))
def test_the_search_by_subsets_follows_the_definition(seed):
    links = links_of(graph(6 + seed % 2, {"type": "radio", "range": 0.4 + seed / 15}, seed))
    found = {r: answer.at_most for r, answer in questions.robustness(links, math.inf).items()}
    assert found == {r: s for r in range(1, 6) if (s := by_definition(links, r))}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.lab
def test_the_two_methods_are_equal_on_random_graphs(solver, seed):
    links = links_of(graph(7 + seed % 5, {"type": "random", "in_degree": 2 + seed % 4}, seed))
    asked = [questions.robustness_question(links, r, len(links)) for r in (1, 2, 3)]
    for question in [
        *asked,
        *(questions.split_question(links, Rule(), liars) for liars in ((), (0, 1))),
    ]:
        assert solver.smallest_rift(question, 600)[:2] == subsets.smallest_rift(question)[:2]


@pytest.mark.parametrize(("r", "robots"), [(1, 6), (2, 12), (3, 20), (5, 14)])
def test_the_robust_generator_keeps_its_word(r, robots):
    for seed in range(3):
        assert r in questions.robustness(
            links_of(graph(robots, {"type": "robust", "r": r}, seed)), 0
        )


def test_radio_range_links_robots_by_where_they_start():
    scenario = load_scenario("rendezvous", {"topology": "{type: radio, range: 2.8}"})
    assert scenario.in_neighbours["di"] == ("ada", "cy")
    assert scenario.in_neighbours["eve"] == ("bo", "cy")


def test_the_groups_named_in_the_15_robot_graph_do_stay_apart(oddic):
    scenario = load_scenario("paper_fifteen")
    low, high = check(scenario, 60)["split"]["groups"]
    values = {name: float(name in high) for name in scenario.robots}
    apart = files.write_scenario(robots=15, topology="paper_fifteen", initial={"values": values})
    oddic("simulate", apart, "--out", "out")
    assert [group["robots"] for group in files.summary("out")["groups"]] == [low, high]
    assert "can split here" in warnings_for(scenario)[0]
    assert "ODDI-C can split here" in oddic("check", "paper_fifteen").out


@pytest.mark.parametrize(
    ("robots", "topology", "most"),
    [
        (15, "paper_fifteen", 3),
        (14, {"type": "circulant", "offsets": [1, 2, 4, 6, 8]}, 14),
        (8, "ring", 14),
    ],
)
def test_a_few_links_mend_a_split_and_robots_that_cannot_move(robots, topology, most):
    found = check(scenario := graph(robots, topology), 60)
    assert 0 < len(found["links_to_add"]) <= most
    assert found["mended"]
    again = check(with_links(scenario, found), 60)
    assert (again["split"]["possible"], again["unable_to_move"], again["links_to_add"]) == (
        False,
        [],
        [],
    )


def test_links_mend_a_lying_majority():
    liars = {"disruptors": {"r2": "sine", "r3": "sine"}}
    found = check(scenario := graph(9, {"type": "ring", "reach": 2}, **liars), 60)
    assert found["lying_majority"] == ["r1", "r4"]
    assert check(with_links(scenario, found, **liars), 60)["lying_majority"] == []


def test_links_make_a_graph_robust_enough_for_msr():
    scenario = graph(10, {"type": "ring", "reach": 2}, algorithm={"name": "msr", "max_faults": 2})
    found = check(scenario, 60)
    assert found["msr_max_faults"]["at_most"] < 2
    assert check(with_links(scenario, found), 60)["msr_max_faults"]["at_least"] >= 2


def test_a_large_graph_is_answered_by_the_solver(solver):
    found = check(graph(30, {"type": "ring", "directed": True}, algorithm="mean"), 600)
    assert (found["exact"], found["robustness"]) == (True, {1: 2})


def test_past_the_time_limit_there_are_bounds_and_no_guess(solver, oddic):
    options = ["check", "random_twenty", "--robots", 60, "--time-limit", 1e-9]
    found = json.loads(oddic(*options, "--json").out)
    assert (found["exact"], found["robustness"], found["split"]["possible"]) == (False, {}, None)
    assert found["robustness_bounds"]["1"] == {"at_least": 0, "at_most": 60}
    assert "These are bounds" in (said := oddic(*options).out)
    assert found["limited_by"] == "time"
    assert "time limit" in said


def test_a_graph_too_large_for_the_solver_does_not_blame_the_time_limit(oddic):
    said = oddic("check", "random_twenty", "--robots", 2001, "--time-limit", 0.5).out
    assert "the solver takes at most 2,000 robots" in said
    assert "time limit" not in said


@pytest.mark.parametrize(
    "topology", [{"type": "radio", "range": 0.3}, {"type": "robust", "r": 5}], ids=str
)
def test_a_split_among_200_robots_is_found_without_the_solver(topology, monkeypatch):
    monkeypatch.delattr(programme, "smallest_rift")
    links = links_of(graph(200, topology, seed=1))
    first, second = questions.ask(questions.split_question(links, Rule()), math.inf).groups
    assert first.isdisjoint(second)
    for group in (first, second):
        assert group
        assert all(2 * len(group & set(links[robot])) > len(links[robot]) for robot in group)


@pytest.mark.parametrize("seed", range(20))
def test_a_guess_is_never_a_rift_that_is_not_there(seed):
    links = links_of(graph(14, {"type": "radio", "range": 0.3 + seed / 40}, seed))
    for question in (
        questions.split_question(links, Rule(), {0}),
        questions.robustness_question(links, 2, 1),
    ):
        groups = guessing.find_rift(question, math.inf)
        assert groups is None or subsets.smallest_rift(question).at_most == 0
        assert not any(question.is_reachable(r, group) for group in groups or () for r in group)


def test_without_the_solver_there_are_bounds_and_advice_that_keeps_numpy(oddic, monkeypatch):
    monkeypatch.setattr(programme, "IS_AVAILABLE", False)
    outcome = oddic("check", "random_twenty", "--robots", 30)
    assert outcome.status == 0
    assert f"'scipy>=1.9' numpy=={np.__version__}" in outcome.out


def test_a_disruptor_that_keeps_to_itself_is_no_split_and_hides_none():
    assert warnings_for(load_scenario("meeting_point")) == []
    graph = load_scenario("paper_fifteen").in_neighbours
    heard = {"liar": ["r1"], **{name: list(others) for name, others in graph.items()}}
    keys = {"robots": list(heard), "topology": {"in_neighbours": heard}}
    scenario = load_scenario(files.scenario_data(**keys, disruptors={"liar": "copy"}))
    (warning,) = warnings_for(scenario)
    assert "can split here" in warning
    assert "[liar]" not in warning


def share_that_splits(scenario):
    fleet = {"topology": {"in_neighbours": scenario.in_neighbours}, "initial": "random"}
    study = api.sweep(fleet, seeds=40, overrides={"rounds": 400}, workers=1)
    return study.summary[0]["share_split"]


def test_one_robot_that_hears_both_groups_equally_does_not_mend_a_split():
    link = {"links_to_add": [{"robot": "r15", "should_hear": "r9"}]}
    tied = with_links(graph(15, "paper_fifteen"), link)
    assert share_that_splits(tied) > 0.5
    assert (found := check(tied, 60))["split"]["possible"]
    assert share_that_splits(with_links(tied, found)) == 0


def test_two_such_robots_in_a_group_do():
    ring = graph(10, {"type": "ring", "reach": 2})
    assert check(ring, 60)["split"]["possible"] is False
    assert share_that_splits(ring) == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_allows_the_same_ties(solver, seed):
    links = links_of(graph(9, {"type": "radio", "range": 0.45 + seed / 40}, seed))
    question = questions.split_question(links, Rule())
    assert question.may_tie
    assert solver.smallest_rift(question, 600)[:2] == subsets.smallest_rift(question)[:2]
