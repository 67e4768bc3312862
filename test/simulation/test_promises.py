import changing_promises
import convoy_promises
import promises
import pytest
import tracking_promises

# Each set is named after its page in docs/. It gets this many seeds, unless --seeds says otherwise.
SETS = {
    "protocol": (promises.TRIALS, 300),
    "tracking": (tracking_promises.TRIALS, 300),
    "changes": (changing_promises.TRIALS, 60),
    "leaders": (convoy_promises.TRIALS, 30),
}
# Few enough that every core has work until the end.
SEEDS_A_TEST = 30
# Rare cases that a sample would miss: a neighbour whose clock is slower, and one that dies just as
# it is waited for.
RARE = [
    (promises.a_healthy_network_gives_the_synchronous_values, 19560),
    (promises.a_restarted_robot_rejoins, 15280),
]


def pytest_generate_tests(metafunc):
    if "seeds" not in metafunc.fixturenames:
        return
    shares = [
        pytest.param(trials, seeds[first : first + SEEDS_A_TEST], id=f"{name}-{first}")
        for name, (trials, usual) in SETS.items()
        for seeds in [range(metafunc.config.getoption("seeds") or usual)]
        for first in seeds[::SEEDS_A_TEST]
    ]
    metafunc.parametrize(("trials", "seeds"), shares)


@pytest.mark.lab
def test_promises(trials, seeds):
    """The seeds are dealt out among the trials of each set."""
    for seed in seeds:
        trial = trials[seed % len(trials)]
        try:
            trial(seed)
        except AssertionError as error:
            raise AssertionError(f"{trial.__name__}: violated with seed {seed}") from error


@pytest.mark.parametrize(("trial", "seed"), RARE)
def test_a_rare_case_keeps_its_promise(trial, seed):
    trial(seed)


@pytest.mark.parametrize("seed", [47709, 88629])
@pytest.mark.parametrize("rounds", [80, 1000])
def test_liars_that_trail_for_ever_cost_no_more_in_a_long_run(seed, rounds):
    promises.a_minority_cannot_steer_time(seed, rounds)
