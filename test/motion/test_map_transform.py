import pytest

from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.map_transform import MapTransform


def fixes(transform_at):
    """Where along 1 m of odometry a fix comes, and the x that it gives."""
    source = MapTransform()
    found = (
        source.fix(transform_at(step), Reading(step, "odom", Pose(step / 10, 0, 0)))
        for step in range(1, 11)
    )
    return {fix.time: round(fix.pose.x, 6) for fix in found if fix}


def test_each_change_is_a_fix_and_a_repeat_is_none():
    assert fixes(lambda step: Reading(step, "map", Pose(step // 3, 0, 0))) == {
        1: 0.1,
        3: 1.3,
        6: 2.6,
        9: 3.9,
    }


@pytest.mark.parametrize("time", [lambda step: step, lambda _: 0], ids=["repeated", "static"])
def test_a_transform_that_stands_vouches_for_the_wheels_now_and_then(time):
    assert fixes(lambda step: Reading(time(step), "map", Pose(5))) == {1: 5.1, 5: 5.5, 9: 5.9}


def test_a_localiser_that_has_died_vouches_for_nothing():
    assert fixes(lambda _: Reading(7, "map", Pose(5))) == {1: 5.1}
