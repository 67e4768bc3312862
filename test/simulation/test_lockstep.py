from dataclasses import replace

import numpy as np
import pytest
from support.mixed_scenarios import mixed
from support.robot_by_robot import robot_by_robot

from oddic_ros.api import load_scenario
from oddic_ros.simulation.links import LinkTable
from oddic_ros.simulation.lockstep import batch_key, simulate_batch
from oddic_ros.simulation.stream import stream, wheels_act_back

SEEDS = [*range(30), *(pytest.param(seed, marks=pytest.mark.lab) for seed in range(30, 300))]


def states_of(scenario):
    return np.concatenate([block.states for block in stream(scenario)])


@pytest.mark.parametrize("seed", SEEDS)
def test_batches_give_the_bits_and_the_links_of_robots_that_step_one_by_one(seed):
    scenario = load_scenario(mixed(seed))
    (states, counted), blocks = robot_by_robot(scenario), list(stream(scenario))
    np.testing.assert_array_equal(np.concatenate([each.states for each in blocks]), states)
    if scenario.can_regroup:
        counts = np.concatenate([each.links.counts for each in blocks])
        np.testing.assert_array_equal(LinkTable.of([scenario]).per_listener(counts[:-1]), counted)


@pytest.mark.parametrize("seed", range(30))
def test_fleets_side_by_side_do_as_they_would_alone(seed):
    fleets = [load_scenario({**mixed(seed), "seed": each}) for each in range(3)]
    assert len(set(map(batch_key, fleets))) == 1
    if wheels_act_back(fleets[0]):
        changes = [each.changes and replace(each.changes, radio_range=None) for each in fleets]
        fleets = [replace(f, motion=None, changes=c) for f, c in zip(fleets, changes, strict=True)]
    np.testing.assert_array_equal(simulate_batch(fleets), list(map(states_of, fleets)))


def test_the_mixed_scenarios_hold_every_feature():
    fleets = [load_scenario(mixed(seed)) for seed in range(50)]
    for feature in ("angles", "tracking", "leaders", "motion", "radio_range", "only_silent"):
        assert any(getattr(each, feature) for each in fleets), feature
    assert any(each.leaders and each.leaders.orders and each.changes for each in fleets)
    assert any(each.rule.remembers and each.timing.forget_after for each in fleets)
