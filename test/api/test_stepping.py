import math

import pytest

from oddic_ros import api


def test_a_stepper_keeps_the_shape_of_a_vector():
    stepper = api.Stepper(api.Rule(name="mean"))
    assert stepper.step([0, 10], [[2, 2], [4, 2]]).tolist() == [1.5, 6]
    assert stepper.step([0, 10], []).tolist() == [0, 10]


@pytest.mark.parametrize("heard", [[math.nan, 1, 2], [[1, 2], [3, 4]], [1, [2]], 3, ["a"]])
def test_bad_values_are_refused(heard):
    with pytest.raises(api.BadInputError, match="heard"):
        api.Stepper(api.Rule()).step(1.0, heard)


def test_a_participant_drops_strangers_and_garbage():
    robot = api.Participant(1.0, ["a"], api.Rule(), api.Timing())
    assert robot.receive("a", [0, 2.0], 0)
    assert not robot.receive("b", [0, 2.0], 0)
    assert not robot.receive("a", [0.5, 2.0], 0)
