"""Against a brute-force depth, in exact arithmetic."""

import pickle
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from support import files

from oddic_ros.api import BadInputError, Participant, Rule, Stepper, Timing, load_scenario, simulate
from oddic_ros.consensus.follower import Follower
from oddic_ros.studies.measures import measure
from oddic_ros.studies.tournament import ATTACKS, under_attack

WHOLE_STEP = Rule(name="centerpoint", learning_rate=1)
SHAPES = {
    "scattered": lambda random, n: random.normal(size=(n, 2)),
    "on a grid": lambda random, n: random.randint(3, size=(n, 2)),
    "few places": lambda random, n: random.normal(size=(3, 2))[random.randint(3, size=n)],
    "on a line": lambda random, n: random.randint(9, size=(n, 1)) * random.randint(-2, 3, size=2),
    "nearly so": lambda random, n: random.normal(size=(n, 1)) * random.normal(size=2) + 5,
    "a needle": lambda random, n: random.normal(size=(n, 2)) @ [[1, 0.7], [0, 1e-9]],
    "far and close": lambda random, n: 1e6 + 1e-7 * random.normal(size=(n, 2)),
    "tiny": lambda random, n: 1e-200 * random.normal(size=(n, 2)),
}


def depth(point, points, allowance):
    """The fewest points in a half-plane whose edge is about that far behind the point."""
    exact = [
        [Fraction(float(c)) - Fraction(p) for c, p in zip(q, point, strict=True)] for q in points
    ]
    across = [(ay - by, bx - ax) for (ax, ay), (bx, by) in combinations([[0, 0], *exact], 2)]
    return min(
        sum(
            sign * (dx * x + dy * y) >= -Fraction(allowance) * (abs(dx) + abs(dy)) for x, y in exact
        )
        for dx, dy in {(1, 0), (0, 1), *across}
        for sign in (1, -1)
    )


def allowance_for(points):
    return 1e-11 * np.ptp(points, axis=0).max() + 1e-15 * np.abs(points).max()


def target(points):
    return Stepper(WHOLE_STEP).step(points[0], points[1:])


def test_the_brute_force_depth_knows_a_square():
    square = [(0, 0), (2, 0), (0, 2), (2, 2)]
    assert [depth(point, square, 1e-9) for point in [(1, 1), (1, 0.5), (1, -0.1)]] == [2, 1, 0]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.lab
def test_its_target_is_a_centerpoint(shape):
    random = np.random.RandomState(1)
    for count in [*range(2, 14)] * 3:
        points = SHAPES[shape](random, count).astype(float)
        assert depth(target(points), points, allowance_for(points)) >= -(-count // 3), points


@pytest.mark.parametrize("shape", SHAPES)
def test_liars_at_any_distance_cannot_take_it_out_of_the_hull(shape):
    random = np.random.RandomState(2)
    for in_degree in [*range(3, 13)] * 4:
        liars = in_degree // 3
        compliant = SHAPES[shape](random, in_degree + 1 - liars).astype(float)
        distances = random.choice([1e-9, 1, 1e3, 1e15, 1e99], (liars, 1))
        lies = compliant[0] + distances * random.normal(size=(random.choice([1, liars]), 2))
        found = target(np.concatenate([compliant, lies]))
        assert depth(found, compliant, allowance_for(compliant)) >= 1, (compliant, lies)


def test_neither_a_batch_nor_the_order_of_neighbours_changes_a_bit():
    random = np.random.RandomState(3)
    for count in (2, 5, 7, 13, 40):
        cases = np.array([make(random, count) for make in SHAPES.values() for _ in range(4)])
        own, heard = cases[:, 0], random.permutation(cases[:, 1:].swapaxes(0, 1))
        together = Follower(WHOLE_STEP).step(own, heard).value
        assert together.tolist() == [target(points).tolist() for points in cases]


@pytest.mark.parametrize("attack", ATTACKS)
def test_robots_along_a_slanting_corridor_agree_within_it(attack):
    along = np.random.RandomState(4).uniform(-10, 10, 8)
    values = {f"r{n}": [x, 2 * x + 1] for n, x in enumerate(along.tolist(), 1)}
    keys = {"robots": 8, "rounds": 100, "initial": {"values": values}, "disruptors": 2}
    scenario = load_scenario(files.scenario_data(algorithm="centerpoint", **keys))
    states = simulate(scenario := under_attack(scenario, attack))
    compliant = states[:, [name in scenario.compliant for name in scenario.robots]]
    np.testing.assert_allclose(compliant[..., 1], 2 * compliant[..., 0] + 1, atol=1e-9, rtol=0)
    assert np.ptp(compliant[-1], axis=0).max() < 1e-6


def test_two_liars_lead_oddic_out_of_a_corridor_but_not_centerpoint():
    liars = {name: {"type": "constant", "value": [10, -10]} for name in ("r6", "r7")}
    furthest = {"oddic": [], "centerpoint": []}
    for seed in range(30):
        along = np.random.RandomState(seed).uniform(-10, 10, 7).tolist()
        starts = {"values": {f"r{n}": [x, x] for n, x in enumerate(along, 1)}}
        for rule, distances in furthest.items():
            data = files.scenario_data(robots=7, algorithm=rule, initial=starts, disruptors=liars)
            states = simulate(load_scenario(data))[:, :5]
            distances.append(np.abs(states[..., 0] - states[..., 1]).max() / 2**0.5)
    print({rule: (np.median(each), max(each)) for rule, each in furthest.items()})
    assert np.median(furthest["oddic"]) > 1
    assert max(furthest["centerpoint"]) < 1e-11


@pytest.mark.parametrize(("robots", "down"), [(7, 1), (8, 2), (11, 3)])
def test_with_neighbours_to_spare_it_agrees_although_they_are_down(robots, down):
    rule = {"name": "centerpoint", "spare_neighbours": down}
    keys = {"robots": robots, "rounds": 150, "disruptors": ["crash"] * down, "algorithm": rule}
    plane = {"type": "normal", "dimension": 2}
    fleets = [load_scenario(files.scenario_data(seed=n, initial=plane, **keys)) for n in range(5)]
    assert {each.outcome for each in measure(fleets)} == {"agreed"}


def test_on_a_line_it_aims_between_the_thirds():
    assert Stepper(WHOLE_STEP).step(0, [1, 2, 3, 8, 99, 99]) == 5


def test_it_refuses_three_coordinates_wherever_it_is_used(oddic):
    space = {"algorithm": "centerpoint", "initial": {"type": "normal", "dimension": 3}}
    said = oddic("simulate", files.write_scenario(**space))
    assert (said.status, "serves values of 1 or 2 coordinate(s), not 3" in said.err) == (2, True)
    with pytest.raises(BadInputError, match="not 3"):
        Stepper(WHOLE_STEP).step([1, 2, 3], [[1, 2, 3]])
    with pytest.raises(BadInputError, match="not 3"):
        Participant([1, 2, 3], ["a"], WHOLE_STEP, Timing())
    options = ["--set", "initial.dimension=3", "--seeds", 1, "--rounds", 2, "--workers", 1]
    assert "left out centerpoint" in oddic("tournament", *options).err


def test_a_rule_survives_pickling():
    assert pickle.loads(pickle.dumps(WHOLE_STEP)) == WHOLE_STEP
