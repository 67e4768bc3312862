import promises
import pytest
import tracking_promises


@pytest.mark.parametrize(
    "trial", [*promises.TRIALS, *tracking_promises.TRIALS], ids=lambda trial: trial.__name__
)
def test_promise(trial, request):
    """The seeds are dealt out among the trials of each set."""
    trials = promises.TRIALS if trial in promises.TRIALS else tracking_promises.TRIALS
    for seed in range(trials.index(trial), request.config.getoption("seeds"), len(trials)):
        try:
            trial(seed)
        except AssertionError as error:
            raise AssertionError(f"violated with seed {seed}") from error
