"""What a release stored must open whole in every later one. Never edit these samples."""

from pathlib import Path

import numpy as np

from oddic_ros.api import load_scenario, simulate


def test_an_expanded_scenario_of_version_1_repeats_its_run():
    scenario = load_scenario(Path(__file__).with_name("scenario_v1.yaml"))
    assert scenario.motion.driving.arena == (-9, -9, 9, 9)
    expected = [[0.090905639, 0.399608278], [1.611472687, 2.471910851], [0.090905817, 0.400679124]]
    np.testing.assert_allclose(simulate(scenario)[-1, [0, 3, 4]], expected, atol=1e-8)
