import math

import numpy as np
import pytest

from oddic_ros.consensus.liars.constant import Constant
from oddic_ros.consensus.liars.linear import Linear
from oddic_ros.consensus.liars.noise import Noise
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.consensus.liars.sine import Sine

FRAME = {"centre": (8.0,), "scale": (7.0,)}


def published(signal, *rounds):
    return signal.published(np.array(rounds))[:, 0].tolist()


def test_the_papers_time_is_one_more_than_the_round():
    sine = Sine(**FRAME, amplitude=0.5, frequency=0.3, phase=1.0, offset=-2.0)
    assert published(sine, 4) == pytest.approx([8 - 2 + 3.5 * math.sin(0.3 * 5 + 1)])
    assert published(Linear(centre=(8.0,), gradient=(0.5,)), 1, 2) == [9.0, 9.5]


def test_a_replay_starts_in_round_one_and_repeats_its_last_value():
    assert published(Replay(values=((20.0,), (-3.5,))), 1, 2, 3, 99) == [20, -3.5, -3.5, -3.5]
    assert published(Constant(value=(4.0,)), 1, 50) == [4, 4]


@pytest.mark.parametrize(("side", "low", "high"), [("above", 8, 14.3), ("below", 1.7, 8)])
def test_noise_fills_one_side_of_the_centre(side, low, high):
    values = published(Noise(**FRAME, side=side, seed=3), *range(1, 3000))
    assert (min(values), max(values)) == pytest.approx((low, high), abs=0.05)
    assert np.mean(values) == pytest.approx((low + high) / 2, abs=0.15)


def test_noise_depends_on_the_seed_and_the_round_alone():
    noise = Noise(**FRAME, seed=3)
    assert published(noise, 7) == published(noise, *range(1, 9))[6:7]
    assert published(noise, 7) != published(Noise(**FRAME, seed=4), 7)


def test_a_random_side_is_drawn_once_a_run():
    sides = [
        {value > 8 for value in published(Noise(**FRAME, side="random", seed=seed), 1, 2, 3, 4)}
        for seed in range(20)
    ]
    assert all(len(each) == 1 for each in sides)
    assert set.union(*sides) == {True, False}
