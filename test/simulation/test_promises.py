import changing_promises
import convoy_promises
import promises
import pytest
import tracking_promises

# With the number of seeds that each set gets, unless --seeds says otherwise.
SETS = [
    (promises.TRIALS, 300),
    (tracking_promises.TRIALS, 300),
    (changing_promises.TRIALS, 60),
    (convoy_promises.TRIALS, 30),
]


@pytest.mark.parametrize(
    "trial", [trial for trials, _ in SETS for trial in trials], ids=lambda trial: trial.__name__
)
def test_promise(trial, request):
    """The seeds are dealt out among the trials of each set."""
    ((trials, usual),) = (each for each in SETS if trial in each[0])
    for seed in range(trials.index(trial), request.config.getoption("seeds") or usual, len(trials)):
        try:
            trial(seed)
        except AssertionError as error:
            raise AssertionError(f"violated with seed {seed}") from error
