import numpy as np
import pytest
from support import files, naive

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.simulation.lockstep import simulate_batch
from oddic_ros.studies.tournament import ATTACKS, under_attack


def attacked(behaviour):
    """From round 1, the liar's values and the compliant robots'."""
    scenario = load_scenario(files.scenario_data(robots=8, rounds=12, disruptors={"r8": behaviour}))
    states = simulate(scenario)[1:, :, 0]
    return states[:, -1], states[:, :-1]


@pytest.mark.parametrize(
    ("behaviour", "expected"),
    [
        ("maximum", lambda fleet: fleet.max(axis=1)),
        ({"type": "copy", "robot": "r3"}, lambda fleet: fleet[:, 2]),
        ({"type": "split", "side": "below"}, lambda fleet: np.quantile(fleet, 0.25, axis=1)),
        (
            {"type": "deviation", "multiple": -2},
            lambda fleet: fleet.mean(axis=1) - 2 * fleet.std(axis=1),
        ),
        (
            {"type": "creep", "rate": 0.1},
            lambda fleet: np.median(fleet, axis=1) + np.arange(1, 13) / 10,
        ),
    ],
)
def test_an_attack_answers_the_values_of_the_same_round(behaviour, expected):
    lies, fleet = attacked(behaviour)
    np.testing.assert_allclose(lies, expected(fleet))


def test_inside_stays_just_within_the_filter_of_half_the_fleet():
    lies, fleet = attacked("inside")
    middle = np.median(fleet, axis=1, keepdims=True)
    radii, lead = np.abs(fleet - middle), lies[:, np.newaxis] - middle
    assert ((radii >= lead).sum(axis=1) >= 4).all()
    assert ((radii >= 1.02 * lead).sum(axis=1) < 4).all()


def test_split_takes_both_sides():
    scenario = under_attack(load_scenario("tournament", {"disruptors": 4}), "split")
    assert (
        sorted(each.side for each in scenario.disruptors.values()) == ["above"] * 2 + ["below"] * 2
    )


def test_between_its_spells_a_disruptor_follows_the_rule():
    spells = {"type": "constant", "value": 99, "start": 3, "stop": 9, "on_for": 2, "off_for": 3}
    lies, fleet = attacked(spells)
    assert (np.flatnonzero(lies == 99) + 1).tolist() == [3, 4, 8, 9]
    rule = load_scenario("paper_seven").rule
    assert lies[4] == pytest.approx(naive.step(rule, 99, fleet[3].tolist()))


def test_a_crashed_robot_publishes_nothing_until_it_is_back():
    lies, fleet = attacked({"type": "crash", "start": 3, "stop": 5})
    assert (np.flatnonzero(np.isnan(lies)) + 1).tolist() == [3, 4, 5]
    assert not np.isnan(fleet).any()


def test_a_replay_can_fall_silent():
    lies, _ = attacked({"type": "replay", "values": [1, 2, 3, 4], "silent": [2, 3]})
    np.testing.assert_array_equal(lies[:5], [1, np.nan, np.nan, 4, 4])


@pytest.mark.parametrize("attack", ATTACKS)
def test_a_batch_under_attack_equals_its_runs_one_by_one(attack):
    overrides = {"rounds": 15, "algorithm": "oddic_trust", "initial.dimension": 2}
    fleets = [load_scenario("tournament", {"seed": seed, **overrides}) for seed in range(3)]
    scenarios = [under_attack(fleet, attack) for fleet in fleets]
    np.testing.assert_array_equal(simulate_batch(scenarios), [simulate(each) for each in scenarios])


@pytest.mark.parametrize(
    ("behaviour", "remedy"),
    [
        ({"type": "copy", "robot": "r8"}, "cannot copy 'r8'"),
        ({"type": "sine", "on_for": 2}, "give both"),
        ({"type": "sine", "start": 5, "stop": 2}, "must be at least start"),
    ],
)
def test_mistakes_in_an_attack(behaviour, remedy):
    with pytest.raises(BadInputError, match=remedy):
        attacked(behaviour)
