import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from support import files
from support.files import twenty_tracking

from oddic_ros.api import load_scenario, simulate
from oddic_ros.consensus.pipeline import Pipeline
from oddic_ros.consensus.relay import Relay
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Tracking
from oddic_ros.plugins.files import loaded, read_plugins

RAMP = {"signal": {"type": "ramp", "gradient": 0.5}, "bias_spread": 1, "noise": 0.2}
OWN_RULES = """
@register_rule("careless")
def careless(own, heard):
    return (own + np.median(heard)) / 2

@register_rule("slowing")
class Slowing:
    def __init__(self):
        self.steps = 0

    def step(self, own, heard):
        self.steps += 1
        return own + (heard.mean(axis=0) - own) / (self.steps + 1)

@register_liar("above")
def above(round_number, fleet):
    return fleet.max(axis=0) + 1
"""


def tracking(sensors=None, lag=12, **changes):
    section = {"lag": lag, **RAMP, "sensors": sensors}
    data = {"robots": 7, "rounds": 30, "initial": None, "tracking": section, **changes}
    return load_scenario(files.scenario_data(**data))


def readings_of(scenario):
    return scenario.readings(np.arange(scenario.timing.rounds + 1))


def one_shot(scenario, readings):
    initial = dict(zip(scenario.robots, map(tuple, readings.tolist()), strict=True))
    timing = replace(scenario.timing, rounds=scenario.tracking.lag)
    return simulate(replace(scenario, tracking=None, sensing=None, initial=initial, timing=timing))


@pytest.mark.lab
def test_twenty_robots_with_three_liars_track_closely_and_within_range():
    shares, outside = [], 0
    for seed in range(200):
        scenario = twenty_tracking(seed)
        compliant = [scenario.robots.index(name) for name in scenario.compliant]
        outputs = simulate(scenario)[:, compliant, 0]
        then = readings_of(scenario)[np.maximum(np.arange(101) - 12, 0)][:, compliant, 0]
        shares.append(np.median((np.ptp(outputs, axis=1) / np.ptp(then, axis=1))[12:]))
        outside += (~((then.min(axis=1) <= outputs.T) & (then.max(axis=1) >= outputs.T))).sum()
    print(f"median {np.median(shares):.2%}, worst seed {max(shares):.2%}, outside {outside}")
    assert np.median(shares) < 0.005
    assert outside == 0


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "msr", "mean", "median", "centerpoint"])
@pytest.mark.parametrize("dimension", [1, 2])
def test_the_output_is_the_one_shot_result_for_earlier_readings(rule, dimension):
    signal = {"type": "sine", "centre": [3, -8][:dimension], "cycle": 10}
    scenario = tracking(
        robots=10,
        algorithm={"name": rule, "max_faults": 2},
        tracking={**RAMP, "lag": 5, "signal": signal},
    )
    outputs, readings = simulate(scenario), readings_of(scenario)
    assert (outputs[:6] == one_shot(scenario, readings[0])).all()
    for number in (6, 17, 30):
        assert (outputs[number] == one_shot(scenario, readings[number - 5])[-1]).all()


def test_a_users_rule_sees_one_consensus_at_a_time(plugin):
    with loaded(read_plugins([plugin(OWN_RULES)])):
        scenario = tracking(algorithm="slowing", disruptors={"r7": "above"}, lag=4)
        # Round 0 is a liar's own reading, which only a run that tracks has replaced.
        readings = readings_of(scenario)[20]
        readings[6] = readings[:6].max() + 1
        assert simulate(scenario)[24] == pytest.approx(one_shot(scenario, readings)[-1])

        # Alone, this rule is right only if it is not handed all the stages at once.
        scenario = tracking(algorithm="careless", lag=4, network={"delay": 0.001})
        assert simulate(scenario)[24] == pytest.approx(
            one_shot(scenario, readings_of(scenario)[20])[-1]
        )


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "median", "centerpoint"])
@pytest.mark.parametrize("bias", [8, -9999, 1e90])
def test_a_robot_whose_sensor_is_wrong_outputs_the_fleets_value(rule, bias):
    outputs = simulate(tracking({"r2": {"bias": bias}}, algorithm=rule, disruptors={"r7": "sine"}))
    assert np.abs(outputs[12:, 1] - outputs[12:, 0]).max() < 0.02


def test_a_robot_with_no_reading_joins_two_halves_of_a_fleet():
    halves = {"a": ["b", "relay"], "b": ["a", "relay"], "c": ["d", "relay"], "d": ["c", "relay"]}
    scenario = tracking(
        {"relay": {"fault": "silent"}},
        lag=40,
        rounds=50,
        algorithm="mean",
        robots=[*halves, "relay"],
        topology={"in_neighbours": {**halves, "relay": list(halves)}},
    )
    assert np.ptp(simulate(scenario)[40:], axis=1).max() < 0.01


def test_liars_cannot_fill_in_for_missing_readings():
    silent = {name: {"fault": "silent", "start": 5} for name in ("r2", "r3", "r4", "r5")}
    liars = {name: {"type": "constant", "value": 50} for name in ("r6", "r7")}
    outputs = simulate(tracking(silent, disruptors=liars))[:, :5]
    assert not np.isnan(outputs[1:17]).any()
    assert np.isnan(outputs[17:, 1:]).all()
    assert np.nanmax(outputs) < 20


def test_allowing_for_fewer_liars_lets_more_sensors_fail():
    silent = {name: {"fault": "silent"} for name in ("r1", "r2")}
    careful = tracking(silent, robots=6)
    assert np.isnan(simulate(careful)[:, :2]).all()
    bolder = replace(careful, tracking=replace(careful.tracking, max_faults=1))
    assert np.ptp(simulate(bolder)[12:], axis=1).max() < 0.01


@pytest.mark.parametrize("angles", [(), (0,)])
@pytest.mark.parametrize("seed", range(8))
def test_a_relay_takes_only_what_is_safe_whoever_the_liars_are(angles, seed):
    random, joined = np.random.default_rng(seed), 0
    for _ in range(40):
        values = random.choice([0.3, 1.5, 3]) * random.uniform(-1, 1, (5, 1, 3, 1)) + 3
        values[random.uniform(size=values.shape) < 0.2] = np.nan
        relay, wanted = Relay(2, angles), np.ones((1, 3), dtype=bool)
        for stage in range(3):
            out = np.full((1, 3, 1), np.nan)
            relay.step(np.repeat(values[:, :, [stage]], 3, axis=2), wanted, out)
            value = out[0, stage, 0]
            if np.isnan(value):
                continue
            joined += 1
            for compliant in combinations(range(5), 3):
                seen = values[compliant, 0, : stage + 1].ravel()
                seen = seen[~np.isnan(seen)]
                offsets = np.angle(np.exp(1j * (np.append(seen, value) - seen[0])))
                offsets = offsets if angles else np.append(seen, value)
                if not angles or np.ptp(offsets[:-1]) < math.pi:
                    assert offsets[:-1].min() - 1e-12 <= offsets[-1] <= offsets[:-1].max() + 1e-12
    assert joined > 20


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "msr"])
@pytest.mark.parametrize("seed", range(4))
def test_turning_every_reading_turns_every_output(rule, seed):
    def outputs(turn):
        signal = {"type": "ramp", "value": turn, "gradient": 0.3}
        sensors = {"r1": {"fault": "silent"}, "r2": {"fault": "frozen", "start": 20}}
        return simulate(
            tracking(
                robots=9,
                seed=seed,
                angles=[0],
                algorithm={"name": rule, "max_faults": 2},
                tracking={"lag": 6, "signal": signal, "noise": 0.2, "sensors": sensors},
                disruptors={"r9": {"type": "constant", "value": turn + 1}},
            )
        )[1:, :8]

    plain, turn = outputs(0), np.random.default_rng(seed).uniform(-9, 9)
    assert np.abs(np.angle(np.exp(1j * (outputs(turn) - plain - turn)))).max() < 1e-9
    assert np.abs(plain).max() <= math.pi
    truth = 0.3 * np.arange(1, 25)[:, np.newaxis, np.newaxis]
    assert np.abs(np.angle(np.exp(1j * (plain[6:] - truth)))).max() < 0.5


@pytest.mark.parametrize("name", ["oddic", "median", "msr", "mean"])
@pytest.mark.parametrize("in_degree", [3, 4, 9])
def test_plain_floats_step_the_stages_to_the_same_bits(name, in_degree):
    """Whole numbers are full of ties, and some of the robot's own stages are astray."""
    random = np.random.RandomState(in_degree)
    pipeline = Pipeline(Rule(name=name, max_faults=1), Tracking(lag=6), (), in_degree)
    for decimals in [0, 9] * 25:
        own, *heard = random.normal(size=(in_degree + 1, 7)).round(decimals)
        own, heard = own * random.choice([1, 1, 150, 1e6], 7), np.array(heard)
        shaped = own.reshape(1, 7, 1), heard.reshape(-1, 1, 7, 1), np.zeros((1, 1))
        expected = pipeline.step(*shaped)[0, 1:, 0].tolist()
        filtered = pipeline.last_step.filtered(heard[:, -2:-1].tolist())
        found = pipeline.step_plainly(own[:-1].tolist(), heard[:, :-1].tolist())
        assert found == (expected, filtered)
    heard[0, 0] = np.nan
    assert pipeline.step_plainly(own[:-1].tolist(), heard[:, :-1].tolist()) is None
