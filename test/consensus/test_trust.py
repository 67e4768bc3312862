"""The targets of `oddic_trust`. Its constants were tuned on seeds below 1000."""

from dataclasses import replace

import numpy as np
import pytest

from oddic_ros.api import Rule, load_scenario
from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.lone import LoneFollower
from oddic_ros.studies.experiments import batches
from oddic_ros.studies.measures import measure, summarise
from oddic_ros.studies.tournament import ATTACKS, under_attack

TRUST = Rule(name="oddic_trust")
UNSEEN_SEEDS = range(200_000, 200_200)


@pytest.mark.parametrize("rate", [0.5, 1.0])
@pytest.mark.parametrize("in_degree", range(3, 10))
def test_no_lying_minority_and_no_loss_takes_a_robot_out_of_range(in_degree, rate):
    """Compliant neighbours may do anything within 0 to 1, which invites distrust of them."""
    random, count, liars = np.random.RandomState(in_degree), 2000, (in_degree - 1) // 2
    follower, own = Follower(replace(TRUST, learning_rate=rate)), random.uniform(size=count)
    heard, pace = (
        random.uniform(size=(in_degree, count)),
        10 ** random.uniform(-9, 1, (in_degree, count)),
    )
    heard[:liars] = random.choice([-1e6, -0.1, 1.01, 3, 1e99], count)
    for _ in range(60):
        heard += pace * random.normal(size=heard.shape) * (random.uniform(size=count) < 0.8)
        heard[liars:] = heard[liars:].clip(0, 1)
        own = follower.step_alone(own, heard.copy(), random.uniform(size=heard.shape) < 0.2).value
        assert ((own >= 0) & (own <= 1)).all()


@pytest.mark.parametrize("seed", range(100))
def test_plain_floats_give_the_bits_and_the_trust_of_arrays(seed):
    """Each neighbour in turn stands still, jumps, creeps, closes in, ties or goes missing."""
    random = np.random.RandomState(seed)
    in_degree, dimension = random.randint(3, 10), random.randint(1, 3)
    rule = replace(TRUST, learning_rate=random.choice([0.2, 0.5, 1.0]))
    on_arrays, lone = Follower(rule), LoneFollower(rule, (), in_degree, dimension)
    own, heard = random.normal(size=dimension), random.normal(size=(in_degree, dimension))
    manners, loss = random.randint(6, size=in_degree), random.choice([0, 0.1, 0.8])
    for _ in range(50):
        manners[random.randint(in_degree)] = random.randint(6)
        jumps = random.normal(size=heard.shape)
        ways = [heard, heard + jumps, heard + 1e-3 * jumps, (heard + own) / 2, heard.round()]
        heard = np.choose(manners[:, np.newaxis], [*ways, 1.1 * heard - 0.1 * own])
        missing = random.uniform(size=(in_degree, 1)) < loss
        expected = on_arrays.step_alone(own, heard, missing)
        given = [None if missing[i] else tuple(each) for i, each in enumerate(heard.tolist())]
        value, filtered = lone.step(tuple(own.tolist()), given)
        assert list(value) == expected.value.tolist()
        assert filtered == expected.filtered(np.where(missing, own, heard).tolist())
        assert lone.trust == expected.least_trust()
        own = expected.value


@pytest.mark.lab
def test_in_experiment_3_it_ends_100_times_tighter_than_oddic():
    finals = {
        (batch.rule.name, batch.disruptors): np.median(batch.convergence_metric[:, -1])
        for batch in batches(3, ["oddic", "oddic_trust"], runs=200, seed=UNSEEN_SEEDS[0])
    }
    for disruptors in (5, 6):
        assert finals["oddic_trust", disruptors] < finals["oddic", disruptors] / 100


def test_it_merges_the_groups_of_the_papers_15_robot_graph():
    overrides = {"disruptors": 0, "rounds": 100, "algorithm": "oddic_trust"}
    fleets = [load_scenario("paper_fifteen", {"seed": seed, **overrides}) for seed in UNSEEN_SEEDS]
    assert summarise(measure(fleets)).share_failed <= 0.1


@pytest.fixture(scope="module")
def fleets():
    return [load_scenario("tournament", {"seed": seed}) for seed in UNSEEN_SEEDS]


@pytest.mark.parametrize("attack", ATTACKS)
@pytest.mark.lab
def test_it_fails_hardly_more_often_than_oddic_under_any_attack(fleets, attack):
    attacked = [under_attack(fleet, attack) for fleet in fleets]
    theirs, ours = (
        summarise(measure([replace(s, rule=rule) for s in attacked])) for rule in (Rule(), TRUST)
    )
    assert ours.share_failed <= theirs.share_failed + 0.05


@pytest.mark.parametrize("rate", [0.2, 0.5])
def test_a_neighbour_that_restarts_is_distrusted_for_ten_rounds(rate):
    follower, trust = Follower(replace(TRUST, learning_rate=rate)), []
    for number in range(40):
        restarted = 5 + 100 * (1 - rate) ** (number - 20) if number >= 20 else 5
        heard = np.array([[5.0], [5.0], [5.0], [restarted]])
        trust.append(follower.step_alone(np.array([5.0]), heard).trust[-1, 0, 0])
    assert trust == pytest.approx([1] * 20 + [n / 10 for n in range(10)] + [1] * 10)
