import json
import math
from pathlib import Path

import numpy as np
import pytest
from support import files

from oddic_ros.api import (
    BadInputError,
    Participant,
    Rule,
    Stepper,
    Timing,
    load_scenario,
    simulate,
    total_difference,
)
from oddic_ros.consensus import metric
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.studies.measures import measure

WEST = [3.1, -3.1, 3.0, -3.05]
SAFE_RULES = ["oddic", "oddic_trust", "median", "msr", "centerpoint"]


def turn_between(a, b):
    return np.angle(np.exp(1j * (np.asarray(a) - b)))


def fleet(starts, rule="oddic", lies=(), **more):
    """The liars come last, and each replays a column of `lies`."""
    names = [f"r{number}" for number in range(1, len(starts) + 1)]
    replays = [{"type": "replay", "values": each.tolist()} for each in np.transpose(lies)]
    data = {
        "robots": names,
        "angles": [0],
        "algorithm": {"name": rule, "max_faults": max(len(replays), 1)},
        "initial": {"values": dict(zip(names, np.asarray(starts).tolist(), strict=True))},
        "disruptors": dict(zip(names[len(names) - len(replays) :], replays, strict=True)),
    }
    return load_scenario(files.scenario_data(**{**data, **more}))


@pytest.mark.parametrize("rule", [*SAFE_RULES, "mean"])
def test_headings_that_all_point_west_agree_on_west(rule):
    states = simulate(fleet(WEST, rule, rounds=60))
    assert np.abs(turn_between(states[-1], math.pi)).max() < 0.1
    assert np.abs(states).max() <= math.pi


@pytest.mark.parametrize("rule", [*SAFE_RULES, "mean"])
@pytest.mark.parametrize("seed", range(10))
def test_turning_every_input_turns_the_result(rule, seed):
    random = np.random.default_rng(seed)
    width, turn = random.choice([0.3, 1.5, math.pi]), random.uniform(-10, 10)
    starts, lies = random.uniform(-width, width, 8), random.uniform(-4, 4, (12, 2))
    # Dead opposite a robot, where only rounding could say on which side it lies.
    starts[-1] = starts[0] + math.pi
    plain, turned = (simulate(fleet(starts + by, rule, lies + by, rounds=12)) for by in (0, turn))
    assert np.abs(turn_between(turned, plain + turn)).max() < 1e-9


@pytest.mark.parametrize("rule", SAFE_RULES)
@pytest.mark.parametrize("seed", range(12))
def test_no_minority_takes_a_robot_out_of_the_arc(rule, seed):
    random = np.random.default_rng(seed)
    middle, half = random.uniform(-4, 4), random.choice([0.01, 1.0, 1.57, math.pi / 2])
    starts = middle + half * np.array([-1, 1, *random.uniform(-1, 1, 3), 0, 0])
    lies = [
        random.uniform(-4, 4, (20, 2)),
        np.full((20, 2), middle + math.pi),
        np.tile(starts[:2] + math.pi, (20, 1)),
        middle + math.pi + random.normal(0, half, (20, 2)),
        np.full((20, 2), middle + half + 0.3),
        random.uniform(-1e99, 1e99, (20, 2)),
    ][seed % 6]
    states = simulate(fleet(starts, rule, lies))
    assert np.abs(turn_between(states[:, :5], middle)).max() <= half + 1e-12


def test_a_liar_opposite_the_fleet_does_not_keep_it_from_agreeing(oddic):
    assert oddic("simulate", "headings", "--out", "out").err == f"Results are in {Path.cwd()}/out\n"
    summary = files.summary("out")
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
    assert abs(turn_between(summary["value"][0], math.pi)) < 0.1
    first = float(files.rows("out/convergence.csv")[0]["total_difference"])
    starts = np.array([*WEST, 2.7, -2.8])
    assert first == pytest.approx(np.abs(turn_between(starts[:, None], starts)).sum())


def test_away_from_the_wrap_the_values_are_those_of_a_line():
    starts = np.random.default_rng(0).uniform(-1, 1, 5)
    for rule in ("oddic", "median", "msr", "centerpoint"):
        on_a_line = simulate(fleet(starts, rule, angles=None))
        assert simulate(fleet(starts, rule)) == pytest.approx(on_a_line, abs=1e-12)


def test_only_the_marked_coordinates_wrap():
    states = simulate(fleet([[100 * x, x] for x in WEST], "mean", angles=[1]))
    assert states[-1, 0, 0] == pytest.approx(100 * np.mean(WEST), abs=1e-4)
    assert abs(states[-1, 0, 1]) > 3


@pytest.mark.parametrize("liar", ["maximum", "split", "inside", "deviation", "sine"])
def test_a_liar_takes_its_bearings_from_the_arc(liar):
    starts = np.random.default_rng(0).normal(0, 0.2, 6)
    plain, turned = (simulate(fleet(starts + by, disruptors={"r6": liar})) for by in (0, math.pi))
    assert np.abs(turn_between(turned, plain + math.pi))[:4].max() < 1e-9


def test_the_network_gives_the_lock_step_values():
    scenario = {"rule": "oddic_trust", "disruptors": {"r5": "maximum"}}
    starts = [*WEST, 9.0]
    over_network = simulate(fleet(starts, **scenario, network={"delay": 0.001}))
    assert (over_network == simulate(fleet(starts, **scenario))).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_metric_goes_the_shorter_way_round(seed):
    states = np.random.default_rng(seed).uniform(-9, 9, (4, 7, 2))
    states[1, 3] = np.nan
    gaps = np.abs(states[:, :, None] - states[:, None])
    expected = np.nansum(gaps[..., 0] + np.abs(turn_between(gaps[..., 1], 0)), axis=(1, 2))
    assert total_difference(states, angles=[1]) == pytest.approx(expected)
    assert metric.spread(np.array(WEST)[:, None], (0,)) == pytest.approx(math.tau - 6.05)


def test_the_verdict_sees_one_group_astride_the_wrap_and_a_split_beside_it(oddic):
    astride = {"r1": math.pi - 1e-9, "r2": 1e-9 - math.pi, "r3": 2.0}
    apart = {"in_neighbours": dict.fromkeys(astride, ())}
    scenario = fleet(list(astride.values()), topology=apart)
    Path("apart.yaml").write_text(expanded_text(scenario))
    oddic("simulate", "apart.yaml", "--out", "out")
    groups = json.dumps([each["robots"] for each in files.summary("out")["groups"]])
    assert groups == '[["r3"], ["r1", "r2"]]'


def test_a_sweep_measures_the_same_wherever_the_fleet_faces():
    starts, lies = np.random.default_rng(0).normal(0, 0.2, 6), np.full((5, 1), 1.0)
    for rule, stays in (("oddic", True), ("mean", False)):
        east, west = measure([fleet(starts + by, rule, lies + by) for by in (0, math.pi)])
        assert west[:2] == east[:2]
        assert (west.disagreement, west.drag) == pytest.approx((east.disagreement, east.drag))
        assert west.stayed_in_range == stays


def test_the_search_for_the_worst_liar_stays_within_the_arc(oddic):
    assert oddic("attack", "headings", "--generations", 2, "--out", "out").status == 0
    assert 0 < max(float(row["harm"]) for row in files.rows("out/harm.csv")) < 1
    assert load_scenario("out/worst.yaml").angles == (0,)


def test_the_python_interface_wraps_on_request():
    assert Stepper(Rule(name="mean"), angles=[0]).step(3.1, [-3.0]) == pytest.approx(0.05 - math.pi)
    robot = Participant(math.pi, ["a"], Rule(name="mean"), Timing(), angles=[0])
    robot.receive("a", [0, 1e-5 - math.pi], 0.0)
    robot.poll(0.0)
    robot.poll(0.1)
    assert robot.is_settled(0.1)
    with pytest.raises(BadInputError, match="no coordinate 1"):
        Stepper(Rule(), angles=[1]).step(0.0, [1.0, 2.0, 3.0])


@pytest.mark.parametrize(
    ("angles", "problem"),
    [([1], "no coordinate 1"), ([-1], "count from 0"), ([0, 0], "repeated"), ("yaw", "a whole")],
)
def test_a_mistake_in_angles_is_named(angles, problem):
    with pytest.raises(BadInputError, match=f"angles: .*{problem}"):
        fleet(WEST, angles=angles)


def test_starts_that_void_the_guarantee_get_a_warning():
    assert warnings_for(fleet(WEST, angles=0)) == []
    assert "half circle" in warnings_for(fleet([0, 2, 4, 5]))[0]
    assert "degrees" in warnings_for(fleet([170, 175, 180, 185]))[0]
    with pytest.raises(BadInputError, match="do not wrap"):
        load_scenario("formation", {"angles": [0]})
