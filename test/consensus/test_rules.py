import numpy as np
import pytest
from support import naive

from oddic_ros.consensus.follower import Follower
from oddic_ros.consensus.lone import LoneFollower
from oddic_ros.consensus.rule import Rule

RULES = [
    Rule(name="oddic"),
    Rule(name="oddic", learning_rate=0.2, min_neighbours=1),
    Rule(name="msr", max_faults=0),
    Rule(name="msr", max_faults=2),
    Rule(name="mean"),
    Rule(name="median"),
]
IN_DEGREES = [*range(13), 33]


def cases(seed, in_degree, count=600):
    """Half of the columns are whole numbers, which are full of ties."""
    values = np.random.RandomState(seed).normal(0, 3, (in_degree + 1, count))
    values[:, ::2] = values[:, ::2].round()
    return values[0], values[1:]


def step(rule, own, heard):
    return Follower(rule).step_alone(np.array(own, dtype=float), np.array(heard, dtype=float)).value


def one_step(rule, own, heard):
    return step(rule, [own], np.reshape(heard, (-1, 1)))[0]


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_a_batch_equals_the_naive_rule(rule):
    for in_degree in IN_DEGREES:
        own, heard = cases(in_degree, in_degree)
        expected = [naive.step(rule, x, v) for x, v in zip(own, heard.T.tolist(), strict=True)]
        np.testing.assert_allclose(step(rule, own, heard), expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_a_lone_robot_gets_the_same_bits_as_a_batch(rule):
    for in_degree in IN_DEGREES:
        own, heard = cases(in_degree, in_degree)
        alone = [one_step(rule, own[i], heard[:, i]) for i in range(60)]
        assert step(rule, own, heard)[:60].tolist() == alone


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize("dimension", [1, 2])
def test_plain_floats_give_the_bits_of_arrays_and_filter_the_same_neighbours(rule, dimension):
    random = np.random.RandomState(0)
    for in_degree in IN_DEGREES:
        own, heard = cases(in_degree, in_degree, count=100)
        for first in range(99):
            start, values = own[first : first + dimension], heard[:, first : first + dimension]
            missing = random.uniform(size=(in_degree, 1)) < 0.1
            expected = Follower(rule).step_alone(start, values, missing)
            given = [None if missing[i] else tuple(each) for i, each in enumerate(values.tolist())]
            lone = LoneFollower(rule, (), in_degree, dimension)
            value, filtered = lone.step(tuple(start.tolist()), given)
            assert list(value) == expected.value.tolist()
            assert filtered == expected.filtered(np.where(missing, start, values).tolist())


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_the_order_of_neighbours_is_irrelevant(rule):
    for in_degree in IN_DEGREES:
        own, heard = cases(in_degree, in_degree)
        shuffled = np.random.RandomState(0).permutation(heard)
        assert np.array_equal(step(rule, own, heard), step(rule, own, shuffled))


def test_a_rule_that_remembers_gives_a_lone_robot_the_same_bits_as_a_batch():
    rule, (own, heard) = Rule(name="oddic_trust"), cases(0, in_degree=9)
    together, alone = Follower(rule), Follower(rule)
    for number in range(20):
        heard = heard * 0.7 + cases(number, in_degree=9)[1] ** 5 * 0.5**number
        single = alone.step_alone(own[1:2], heard[:, 1:2]).value
        own = together.step_alone(own, heard).value
        assert own[1] == single[0]


@pytest.mark.parametrize("rate", [0.1, 0.5])
def test_an_oddic_step_ends_between_own_value_and_median(rate):
    for in_degree in IN_DEGREES[1:]:
        own, heard = cases(in_degree, in_degree, count=5000)
        middle, moved = np.median(heard, axis=0), step(Rule(learning_rate=rate), own, heard)
        assert (moved >= np.minimum(own, middle) - 1e-12).all()
        assert (moved <= np.maximum(own, middle) + 1e-12).all()


def test_at_rate_one_liars_can_pull_a_robot_out_of_range():
    heard = [0, 0.1, 0.2, -0.5, -0.5]
    assert one_step(Rule(learning_rate=1.0), 1, heard) == pytest.approx(-0.14)


def test_a_robot_joins_neighbours_that_agree_exactly():
    assert one_step(Rule(), 10, [2, 2, 2, 99]) == 6


@pytest.mark.parametrize("name", ["oddic", "median"])
def test_two_neighbours_are_too_few(name):
    assert one_step(Rule(name=name), 10, [2, 3]) == 10


def test_a_missing_neighbour_counts_as_the_robot_itself():
    heard = np.array([[100.0], [100.0], [0.0], [0.0], [0.0]])
    missing = np.array([[False], [False], [False], [True], [True]])
    assert Follower(Rule()).step_alone(np.array([1.0]), heard, missing).value == pytest.approx(1.0)


@pytest.mark.parametrize(("name", "first_too"), [("oddic", False), ("median", True)])
def test_a_step_says_who_was_filtered_out(name, first_too):
    heard = np.array([[1.0, 1.0], [2.0, 2.0], [3.0, 99.0]])
    taken = Follower(Rule(name=name)).step_alone(np.array([9.0, 9.0]), heard)
    assert taken.filtered(heard.tolist()) == [first_too, False, True]
