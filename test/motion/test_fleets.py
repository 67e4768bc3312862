"""The drivers' pilots on ideal wheels, with a step of delay."""

import numpy as np
import pytest
from rehearsals import SHAPES, Driven


@pytest.mark.lab
def test_random_starts_show_no_collision_and_no_deadlock():
    for seed in range(40):
        run = Driven(seed=seed, motion__offsets=SHAPES[seed % 4], rest_after=10)
        assert run.closest >= 0.22, seed
        assert run.error < 0.05, seed
        assert run.top_speed <= 0.2 + 1e-9, seed


@pytest.mark.parametrize("count", [2, 4, 8])
def test_robots_that_face_each_other_swap_places(count):
    starts = {f"r{i + 1}": np.exp(2j * np.pi * i / count) for i in range(count)}
    run = Driven(
        robots=count,
        disruptors=0,
        algorithm="mean",
        motion__poses={name: [p.real, p.imag, np.angle(-p)] for name, p in starts.items()},
        motion__offsets={name: [-p.real, -p.imag] for name, p in starts.items()},
    )
    assert run.closest >= 0.22
    np.testing.assert_allclose(run.points[-1], -run.points[0], atol=0.05)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.lab
def test_parked_robots_let_one_into_the_middle_of_a_tight_grid(seed):
    tight = {"type": "grid", "spacing": 0.45}
    run = Driven(seed=seed, robots=9, rounds=600, motion__poses__spacing=1, motion__offsets=tight)
    assert run.closest >= 0.22
    assert run.error < 0.05


def test_robots_gather_and_come_to_rest():
    run = Driven("rendezvous")
    assert run.closest >= 0.22
    assert run.error < 0.45
    assert np.abs(run.points[-1] - run.points[-40])[:4].max() < 0.005


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.lab
def test_no_lure_takes_a_robot_over_the_arena_boundary(seed):
    run = Driven(seed=seed, algorithm="mean", motion__arena=[-2.7, -1.7, 2.7, 1.7])
    assert run.points.real.max() > 2.5, "the fleet is pressed against the wall"
    assert np.abs(run.points.real).max() <= 2.7 - 0.11
    assert np.abs(run.points.imag).max() <= 1.7 - 0.11
    assert run.closest >= 0.22
