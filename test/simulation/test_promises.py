import pytest
from promises import TRIALS


@pytest.mark.parametrize("trial", TRIALS, ids=lambda trial: trial.__name__)
def test_promise(trial, request):
    """The seeds are dealt out among the trials."""
    for seed in range(TRIALS.index(trial), request.config.getoption("seeds"), len(TRIALS)):
        try:
            trial(seed)
        except AssertionError as error:
            raise AssertionError(f"violated with seed {seed}") from error
