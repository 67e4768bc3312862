import pytest

from oddic_ros.api import BadInputError, load_scenario


def test_a_robot_starts_from_its_position_less_its_offset():
    scenario = load_scenario("rendezvous", {"motion.offsets": "{shape: line, spacing: 1}"})
    assert scenario.initial["ada"] == (0.0, -1.5)


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("initial", "normal", "keep initial or motion"),
        ("period", "0", "set a period above 0"),
        ("motion.poses.bo", "[-2, -1.4, 0]", "ada and bo start closer than"),
        ("motion.poses.bo", "[9, 0, 0]", "bo starts outside the arena"),
        ("motion.poses.bo", "[1]", r"write \[x, y, yaw\]"),
        ("motion.arena", "[3, -3, -3, 3]", "x_min, y_min, x_max, y_max"),
        ("motion.offsets", "{ada: [1, 0]}", "has nothing for bo"),
        ("motion.offsets", "circel", "did you mean 'circle'"),
        ("motion.topics.bo", "{odom: /ada/odom}", "used twice"),
        ("motion.topics.bo", "{odom: '<a>'}", "not a valid ROS name"),
        ("motion.max_sped", "1", "did you mean 'max_speed'"),
    ],
)
def test_mistakes_in_the_motion_section(key, value, remedy):
    with pytest.raises(BadInputError, match=remedy):
        load_scenario("rendezvous", {key: value})
