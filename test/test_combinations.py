"""Every pair of features goes through every tool."""

from copy import deepcopy
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import yaml
from support import files

from oddic_ros.analysis.audit import audit
from oddic_ros.analysis.what_ifs import replay_of
from oddic_ros.api import BadInputError, Rule, load_scenario, simulate
from oddic_ros.runs.simulated import run
from oddic_ros.scenario.check import check
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.stream import stream
from oddic_ros.studies import worst_liar
from oddic_ros.studies.measures import measure
from oddic_ros.studies.tournament import under_attack

WHEELS = {"poses": {"type": "circle", "radius": 0.9}, "offsets": "circle"}
SEEING = {**WHEELS, "scan": "scan", "obstacles": [{"circle": [0, 2, 0.2]}]}
GRAPHS = [{"type": "circulant", "offsets": each} for each in ([1, 2, 3], [4, 5, 6])]
FEATURES = {
    "drops": {"topology": {"drop": 0.2}},
    "a schedule": {"topology": {"type": "schedule", "schedule": GRAPHS}},
    "a radio": {"topology": {"type": "radio", "range": 1.7, "follow": True}, "motion": WHEELS},
    "forgetting": {"forget_after": 1.2, "disruptors": {"r6": {"type": "crash", "start": 3}}},
    "tracking": {"tracking": {"lag": 4, "signal": "sine", "bias_spread": 0.3}},
    "angles": {"angles": [0]},
    "leaders": {"leaders": {"robots": ["r1", "r2", "r3"], "waypoints": [[0, 0], [1, 0]], "lag": 6}},
    "wheels": {"motion": SEEING, "disruptors": {"r7": {"type": "linear", "pose": "herd"}}},
    "a network": {"network": {"jitter": 0.01}},
    "a rule that remembers": {"algorithm": "oddic_trust"},
}
# The pairs that make no sense, and the reason that is given.
REFUSED = {
    ("a schedule", "a radio"): "does not go with a schedule",
    ("a radio", "tracking"): "robots that move agree on one point",
    ("a radio", "angles"): "x and y, which do not wrap",
    ("tracking", "leaders"): "follows their route",
    ("tracking", "wheels"): "robots that move agree on one point",
    ("angles", "leaders"): "follows their route in x and y",
    ("angles", "wheels"): "x and y, which do not wrap",
}
PAIRS = [pair for pair in combinations(FEATURES, 2) if pair not in REFUSED]


def fleet_with(*features):
    data = {"robots": 7, "rounds": 20, "topology": {"type": "complete"}}
    data["disruptors"] = {"r7": {"type": "linear"}}
    for feature in features:
        for key, value in deepcopy(FEATURES[feature]).items():
            data[key] = {**data.get(key, {}), **value} if isinstance(value, dict) else value
    if not data.keys() & {"motion", "tracking", "leaders"}:
        data["initial"] = {"type": "normal", "std": 0.4}
    return data


def recording_of(scenario):
    blocks = list(stream(scenario))
    states = np.concatenate([block.states for block in blocks])
    points = np.concatenate([each.points for each in blocks]) if scenario.radio_range else None
    return Block(np.arange(len(states)), states, None, points)


@pytest.fixture(params=PAIRS, ids=" and ".join)
def scenario(request):
    return load_scenario(fleet_with(*request.param))


@pytest.mark.parametrize("pair", REFUSED, ids=" and ".join)
def test_a_pair_that_makes_no_sense_is_refused_with_the_reason(pair):
    with pytest.raises(BadInputError, match=REFUSED[pair]):
        load_scenario(fleet_with(*pair))


def test_a_sweep_a_tournament_and_a_check_take_it(scenario):
    (swept,), result = measure([scenario], drive=True), run(scenario)
    assert swept == result.measures
    assert (swept.closest_approach is not None) == (scenario.motion is not None)
    honest, attacked = measure([under_attack(scenario, each) for each in ("none", "far")])
    assert honest.stayed_in_range
    assert attacked.arrived is None
    assert check(scenario, seconds=5)["robots"] == 7


@pytest.mark.lab
def test_the_worst_lies_that_a_search_finds_can_be_stored_and_replayed(scenario):
    naive = replace(scenario, rule=Rule(name="mean"))
    worst_liar.require_searchable(naive)
    for attacked, least_harm in ((scenario, 0), (naive, 0.01)):
        (offsets,) = worst_liar.search(attacked, "drag", generations=1)
        worst = worst_liar.trial_of_offsets(attacked, "drag", offsets)
        assert worst.harm >= least_harm
    stored = load_scenario(yaml.safe_load(expanded_text(worst.scenario)))
    np.testing.assert_array_equal(simulate(stored), worst.states)


def test_the_audit_names_the_liar_alone_and_a_what_if_repeats_the_run(scenario):
    block = recording_of(scenario)
    found = audit(scenario, block, np.full_like(block.states, np.nan))
    assert {name for name, each in found.items() if each.left_rule_at} <= {"r7"}
    assert found["r7"].left_rule_at or scenario.radio_range
    replay, doubts = replay_of(scenario, block, scenario.disruptors, {})
    compliant = [name in scenario.compliant for name in scenario.robots]
    repeated, original = (simulate(each)[:, compliant] for each in (replay, scenario))
    assert not doubts
    if not (scenario.network and (scenario.radio_range or scenario.timing.forget_after)):
        np.testing.assert_array_equal(repeated, original)


@pytest.mark.lab
@pytest.mark.parametrize(
    "features", [("drops", "tracking", "angles", "forgetting"), ("a radio", "leaders")]
)
def test_the_commands_take_many_at_once(oddic, features):
    path = files.write_scenario(**{"initial": None, **fleet_with(*features)})
    for command, *more in (
        ("simulate",),
        ("sweep", "--seeds", 2, "--vary", "algorithm=oddic,median", "--workers", 1),
        ("tournament", "--seeds", 1, "--rules", "oddic", "--workers", 1),
        ("attack", "--generations", 1),
    ):
        assert oddic(command, path, *more, "--out", command).status == 0
    assert oddic("simulate", "attack/worst.yaml", "--out", "again").status == 0
