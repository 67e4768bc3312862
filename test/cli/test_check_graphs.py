"""The commands on graph files that are easy to misread."""

import json
import shutil
from pathlib import Path

import pytest
from support import files

GRAPHS = files.INPUTS / "graphs"
COMPLETE_FOUR = (
    *("count_line.txt", "ids_101.csv", "nx_weight_dict.txt", "pandas_index_uvw.csv"),
    *("blank_cells.csv", "stochastic.csv", "laplacian.csv", "matlab_paste.txt"),
)
SIZES = {
    **dict.fromkeys(COMPLETE_FOUR, (4, 12)),
    "source_target_link.csv": (7, 21),
    "zero_weight.graphml": (2, 1),
    "gephi_undirected.csv": (5, 20),
    "yed_two_heads.graphml": (5, 16),
    "weighted_3x3.csv": (3, 6),
    "laplacian_path.csv": (4, 6),
}


def size(outcome):
    found = json.loads(outcome.out)
    return found["robots"], found["links"]


@pytest.mark.parametrize("name", SIZES)
def test_it_is_read_without_a_question(oddic, name):
    outcome = oddic("check", GRAPHS / f"{name}.yaml", "--json")
    assert size(outcome) == SIZES[name]
    (line,) = outcome.err.splitlines()
    assert line.startswith(f"Read {name} as ")
    assert f": {SIZES[name][0]} robots and {SIZES[name][1]} link" in line


def test_a_zero_beside_a_pair_does_not_raise_the_liars_withstood(oddic):
    assert "MSR withstands 1 liar" in oddic("check", GRAPHS / "source_target_link.csv").out


def test_a_robot_hears_its_neighbours_in_the_plural_too():
    singular, plural = (
        files.read_graph((GRAPHS / f"robot_{word}.csv").read_text())
        for word in ("neighbour_ok", "neighbours")
    )
    assert plural == singular
    assert plural["r1"] == ("r2", "r3", "r4")


@pytest.mark.parametrize(
    ("name", "answers", "expected"),
    [
        ("adjlist_regular.txt", ["format adjacency_list", "direction first_hears_second"], (6, 12)),
        ("adjlist_named.txt", ["direction first_hears_second"], (5, 18)),
        ("first_link_dropped.csv", ["header false"], (6, 13)),
    ],
)
def test_each_question_names_the_key_that_settles_it(oddic, name, answers, expected):
    flags, keys = [], []
    for key, value in map(str.split, answers):
        alone = oddic("check", GRAPHS / name, *flags)
        in_scenario = oddic("check", GRAPHS / f"{name}.yaml", *keys)
        assert alone.status == in_scenario.status == 2
        assert f"`--{key} {value}`" in alone.err
        assert f"`{key}: {value}`" in in_scenario.err
        flags += [f"--{key}", value]
        keys += ["--set", f"topology.{key}={value}"]
    assert size(oddic("check", GRAPHS / name, "--json", *flags)) == expected
    assert size(oddic("check", GRAPHS / f"{name}.yaml", "--json", *keys)) == expected


def test_a_first_row_of_zero_and_one_is_kept_with_a_warning(oddic):
    path = GRAPHS / "pandas_default_header.csv"
    kept, dropped = (oddic("check", path, "--json", *more) for more in ([], ["--header", "true"]))
    assert (size(kept), size(dropped)) == ((5, 13), (4, 12))
    assert "may be pandas' heading" in kept.err
    assert "warning" not in dropped.err


def test_dot_is_named_with_its_conversion(oddic):
    outcome = oddic("check", GRAPHS / "graph.dot.yaml")
    assert outcome.status == 2
    assert "Graphviz DOT" in outcome.err
    assert "gv2gml" in outcome.err


@pytest.mark.parametrize(
    "command",
    [
        ["simulate"],
        ["policy"],
        ["sweep", "--seeds=2", "--workers=1"],
        ["tournament", "--seeds=1", "--workers=1", "--rules=mean", "--disruptors=1"],
    ],
    ids=lambda command: command[0],
)
def test_other_commands_say_what_they_read_once(oddic, command):
    outcome = oddic(*command, GRAPHS / "laplacian.csv.yaml")
    assert outcome.status == 0
    line = (
        "Read laplacian.csv as a Laplacian matrix: 4 robots and 12 links; r1 hears r2, r3, r4. "
        "Not used: weights, the diagonal."
    )
    assert outcome.err.splitlines().count(line) == 1


def test_a_scenario_is_told_from_a_graph_by_its_content(oddic):
    assert size(oddic("check", files.write_scenario("fleet.txt"), "--json")) == (5, 20)
    shutil.copy(GRAPHS / "ids_101.csv", Path("links"))
    assert size(oddic("check", "links", "--json")) == (4, 12)
    assert "`topology: {file: links}`" in oddic("simulate", "links").err


def test_a_scenario_of_any_name_may_get_its_topology_from_a_flag(oddic):
    scenario = files.write_scenario("fleet.txt", topology=None)
    assert size(oddic("check", scenario, "--topology", "ring", "--json")) == (5, 10)
    assert oddic("simulate", scenario, "--topology", "ring").status == 0
