from dataclasses import replace
from pathlib import Path

import pytest
from support.files import ROOT, scenario_data

from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.load import load_scenario

AS_TYPED = """\
# Café robots \N{EN DASH} as typed
tolerance: 1e-7
period: 1
algorithm: {name: ODDI-C}
robots: [no, on, y, null_]
topology:
  neighbors: {no: [on, y], on: [no], y: [], null_: [no]}
initial:
  values: {no: 1, on: 2.5, y: -1e2, null_: +4}
"""
SHIPPED = sorted(path.stem for path in (ROOT / "config").glob("*.yaml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_what_people_type_is_understood(encoding, line_end):
    Path("typed.yaml").write_bytes(AS_TYPED.replace("\n", line_end).encode(encoding))
    scenario = load_scenario("typed.yaml")
    assert scenario.options.tolerance == 1e-7
    assert scenario.timing.period == 1.0
    assert scenario.rule.name == "oddic"
    assert scenario.in_neighbours["no"] == ("on", "y")
    assert scenario.initial == {"no": (1,), "on": (2.5,), "y": (-100,), "null_": (4,)}


@pytest.mark.parametrize("name", SHIPPED)
def test_an_expanded_scenario_reads_back_the_same(name):
    scenario = load_scenario(name)
    Path("expanded.yaml").write_text(expanded_text(scenario))
    assert replace(load_scenario("expanded.yaml"), name=name) == scenario


def test_overrides_reshape_a_scenario():
    overrides = {"robots": "12", "disruptors": "2", "topology": "ring", "topology.reach": "2"}
    scenario = load_scenario("random_twenty", {**overrides, "algorithm.name": "Median"})
    assert (len(scenario.robots), len(scenario.disruptors)) == (12, 2)
    assert scenario.in_neighbours["r1"] == ("r2", "r3", "r11", "r12")
    assert scenario.rule.name == "median"


def test_a_seed_gives_the_same_draws_on_every_host_and_version():
    scenario = load_scenario("random_twenty")
    assert scenario.initial["r1"] == (4.510264705859514,)
    assert scenario.in_neighbours["r1"] == ("r2", "r3", "r4", "r5", "r6", "r9", "r14", "r17", "r20")
    assert list(scenario.disruptors) == ["r3", "r15", "r16"]
    assert load_scenario("random_twenty", {"seed": 2}).initial != scenario.initial


@pytest.mark.parametrize(
    ("topology", "heard"),
    [
        ("complete", "r2 r3 r4 r5 r6 r7"),
        ("ring", "r2 r7"),
        ({"type": "ring", "directed": True}, "r7"),
        ({"type": "circulant", "offsets": [1, 3]}, "r2 r4"),
        ({"type": "circulant", "in_degree": 3}, "r2 r3 r7"),
        ("paper_seven", "r2 r3 r5 r7"),
    ],
)
def test_generators(topology, heard):
    scenario = load_scenario(scenario_data(robots=7, topology=topology))
    assert scenario.in_neighbours["r1"] == tuple(heard.split())


@pytest.mark.parametrize("in_degree", [1, 6, 19])
def test_a_random_graph_has_a_fixed_in_degree(in_degree):
    data = scenario_data(robots=20, topology={"type": "random", "in_degree": in_degree})
    for name, heard in load_scenario(data).in_neighbours.items():
        assert len(set(heard) - {name}) == len(heard) == in_degree


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"algorithm": {"learning_rate": 0.9}}, "voids ODDI-C's guarantee"),
        ({"topology": "ring"}, "r1, r2, r3, r4, r5 cannot move"),
        ({"disruptors": 2}, "not a strict minority"),
        ({"algorithm": {"name": "msr", "max_faults": 0}, "disruptors": 1}, "more than max_faults"),
        ({"robots": 8, "topology": {"type": "circulant", "offsets": [2, 4, 6]}}, "cannot reach"),
    ],
)
def test_warnings(changes, warning):
    assert any(warning in each for each in warnings_for(load_scenario(scenario_data(**changes))))


def test_a_sound_scenario_has_no_warning():
    assert warnings_for(load_scenario(scenario_data(disruptors=1))) == []
