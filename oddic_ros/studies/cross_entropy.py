"""A cross-entropy search for the (rounds, liars, coordinates) offsets that score highest.

Each generation draws offsets from a Gaussian, and moves that Gaussian towards the best of them.
A filter is full of cliffs, so several such searches start far apart, and the weaker ones drop out.
"""

from collections.abc import Callable, Iterator

import numpy as np

from oddic_ros.arrays import Floats

# Some rules fall to lies within the fleet, and others to lies that close in from well outside it.
_SCALES = (0.5, 1.0, 3.0)
FEWEST_CANDIDATES = 4 * len(_SCALES) * 4
_ELITE_SHARE = 0.1
_LEARNING_RATE = 0.7
_LEAST_DEVIATION = 0.1
# At these shares of the way, half of the searches drop out.
_HALVINGS = (0.125, 0.25, 0.4)


def search(
    score: Callable[[Floats], Floats],
    shape: tuple[int, int, int],
    generations: int,
    candidates: int,
    random: "np.random.RandomState",
) -> Iterator[Floats]:
    """The best offsets so far, after each generation. `score` takes a batch of them."""
    together, opposed = np.ones(shape), np.ones(shape)
    opposed[:, 1::2] = -1
    openings = (together, -together, opposed, -opposed)
    mean = best = np.array([scale * each for scale in _SCALES for each in openings])
    deviation = np.abs(mean)
    halvings = [int(share * generations) for share in _HALVINGS]
    for generation in range(generations):
        drawn = _draw(mean, deviation, best, candidates // len(mean), random)
        scores = score(drawn.reshape(-1, *shape)).reshape(drawn.shape[:2])
        ranked = np.argsort(-scores, axis=1, kind="stable")
        places = ranked[:, : max(round(_ELITE_SHARE * ranked.shape[1]), 3)]
        staying = max(len(mean) >> halvings.count(generation), 1)
        leading = np.argsort(-scores.max(axis=1), kind="stable")[:staying]

        elite = drawn[leading[:, np.newaxis], places[leading]]
        mean, deviation, best = mean[leading], deviation[leading], elite[:, 0]
        mean += _LEARNING_RATE * (elite.mean(axis=1) - mean)
        deviation += _LEARNING_RATE * (elite.std(axis=1) - deviation)
        deviation = np.maximum(deviation, _LEAST_DEVIATION * (1 - generation / generations))
        yield best[0]


def _draw(
    mean: Floats, deviation: Floats, best: Floats, count: int, random: "np.random.RandomState"
) -> Floats:
    """(searches, count, rounds, liars, coordinates). The first of each is its best so far."""
    searches, rounds, *rest = mean.shape
    shape, each = (searches, count, rounds, *rest), (searches, count, 1, 1, 1)
    # Rules with a memory punish a liar that jumps about, so part of the noise lasts the whole run.
    lasting = random.uniform(size=each)
    noise = np.sqrt(lasting) * random.normal(size=(searches, count, 1, *rest))
    noise = noise + np.sqrt(1 - lasting) * random.normal(size=shape)
    drawn: Floats = mean[:, np.newaxis] + deviation[:, np.newaxis] * noise

    # A third only touch up the best, mostly in the first rounds, while the fleet is still apart.
    chance = random.uniform(size=each) / np.arange(1, rounds + 1).reshape(-1, 1, 1)
    touches = (random.uniform(size=shape) < 1.5 * chance) * 10 ** random.uniform(-2, 0, each)
    drawn[:, ::3] = (best[:, np.newaxis] + touches * noise)[:, ::3]
    drawn[:, 0], drawn[:, 1] = best, mean
    return drawn
