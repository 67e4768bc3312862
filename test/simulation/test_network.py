import numpy as np
import pytest
from support import files

from oddic_ros.api import BadInputError, load_scenario, simulate


def test_a_seed_fixes_the_whole_history():
    first, again = (simulate(load_scenario("lossy_wifi")) for _ in range(2))
    other = simulate(load_scenario("lossy_wifi", {"network.loss": 0.3}))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other, equal_nan=True)


def test_the_shipped_bad_network_still_agrees(oddic):
    assert oddic("simulate", "lossy_wifi", "--out", "out").status == 0
    summary = files.summary("out")
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
    rounds_of_r3 = [number for number, robot in files.states("out/states.csv") if robot == "r3"]
    assert len(rounds_of_r3) < 140, "r3 is down for 4 s"
    assert rounds_of_r3[-1] == 150


@pytest.mark.parametrize(
    ("network", "remedy"),
    [
        ({"loss": 20}, "must be at most 0.99"),
        ({"crashes": [{"robot": "r9", "at": 1}]}, "unknown robot 'r9'"),
        ({"partitions": [{"robots": ["r1"], "start": 5, "end": 2}]}, "must be at least start"),
    ],
)
def test_mistakes_in_the_network_section(network, remedy):
    with pytest.raises(BadInputError, match=remedy):
        load_scenario(files.scenario_data(network=network))
