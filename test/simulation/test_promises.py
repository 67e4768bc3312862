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
# docs/protocol.md describes these. Each has the change to its run that makes it pass.
KNOWN_VIOLATIONS = {
    (promises.a_healthy_network_gives_the_synchronous_values, 19560): lambda run: {
        **run,
        "network": {**run["network"], "drift": 0.001},
    },
    (promises.a_restarted_robot_rejoins, 15280): lambda run: {**run, "rounds": run["rounds"] + 30},
}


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


def test_promises(trials, seeds):
    """The seeds are dealt out among the trials of each set."""
    for seed in seeds:
        trial = trials[seed % len(trials)]
        if (trial, seed) in KNOWN_VIOLATIONS:
            continue
        try:
            trial(seed)
        except AssertionError as error:
            raise AssertionError(f"{trial.__name__}: violated with seed {seed}") from error


@pytest.mark.parametrize(("trial", "seed"), KNOWN_VIOLATIONS)
def test_a_known_violation_is_still_one_and_has_its_stated_cause(trial, seed, monkeypatch):
    with pytest.raises(AssertionError):
        trial(seed)
    run, remedy = promises.Fleet.run, KNOWN_VIOLATIONS[trial, seed]
    monkeypatch.setattr(promises.Fleet, "run", lambda fleet, **given: run(fleet, **remedy(given)))
    trial(seed)
