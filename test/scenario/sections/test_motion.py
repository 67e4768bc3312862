import pytest
import yaml

from oddic_ros.api import BadInputError, load_scenario
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.fingerprint import differences, fingerprint


def test_a_robot_starts_from_its_position_less_its_offset():
    scenario = load_scenario("rendezvous", {"motion.offsets": "{shape: line, spacing: 1}"})
    assert scenario.initial["ada"] == (0.0, -1.5)


@pytest.mark.parametrize(("heights", "expected"), [(1.5, [1.5, 1.5]), ("{bo: 2}", [0, 2])])
def test_heights_are_for_all_or_by_name(heights, expected):
    motion = load_scenario("rendezvous", {"motion.heights": heights}).motion
    assert [motion.place_of(name).height for name in ("ada", "bo")] == expected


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
        ("motion.poses", "mesured", "did you mean 'measured'"),
        ("motion.own_controller", "[zed]", "unknown robot 'zed'"),
        ("motion.topics.bo", "{odom: amcl_pose, wheel_odom: /ada/odom}", "used twice"),
        ("motion.simulated.poses", "grid", "only goes with `poses: measured`"),
        ("motion.simulated.slip", "15", "at most 1"),
        ("motion.simulated.faults", "[{robot: bo, type: frozn}]", "did you mean 'frozen'"),
        ("motion.simulated.faults", "[{robot: bo, type: offset}]", r"needs `by: \[x, y\]`"),
        ("motion.simulated.faults", "[{robot: b, type: twin}]", "unknown robot 'b'"),
        ("motion.topics.bo", "{odom: pose, base_frame: base_link}", "remove this or base_frame"),
        ("motion.topics.bo", "{map_frame: world}", "add base_frame"),
        ("motion.topics", "{bo: {base_frame: b}, cy: {base_frame: b}}", "add `tf: tf`"),
        ("motion.base", "burgr", "did you mean 'burger'"),
        ("motion.heights", "[1, 2]", "write a height, or"),
        ("motion.heights", "{zed: 1}", "unknown robot 'zed'"),
        ("motion.simulated.dead_band", "0.05", "2 numbers: m/s, rad/s"),
        ("motion.max_sped", "1", "did you mean 'max_speed'"),
    ],
)
def test_mistakes_in_the_motion_section(key, value, remedy):
    with pytest.raises(BadInputError, match=remedy):
        load_scenario("rendezvous", {key: value})


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("motion.odometry", "start", "must be in the shared frame"),
        ("wait_for_proposal", "true", "already give the initial values"),
        ("topology", "{type: radio, range: 3}", "give radio its positions"),
    ],
)
def test_what_cannot_go_with_measured_poses(key, value, remedy):
    with pytest.raises(BadInputError, match=remedy):
        load_scenario("rendezvous", {"motion.poses": "measured", key: value})


def test_an_expanded_scenario_keeps_every_motion_key_and_its_fingerprint():
    changes = {
        "motion.own_controller": "r2",
        "motion.blind_distance": 0.4,
        "motion.base": "waffle",
        "motion.latency": 1,
        "motion.topics.r3": "{base_frame: base_link, map_frame: world, tf: tf}",
        "motion.heights": "{r2: 1.5}",
        "motion.topics.r1.wheel_odom": "wheels",
        "motion.simulated": "{noise: 0.01, faults: [{robot: r1, type: heading, by: 1, until: 9}]}",
    }
    scenario = load_scenario("fleet", changes)
    again = load_scenario(yaml.safe_load(expanded_text(scenario)))
    assert again.motion == scenario.motion
    assert fingerprint(again) == fingerprint(scenario)


@pytest.mark.parametrize(
    ("change", "parts"),
    [
        ({"motion.offsets.radius": 0.6 + 1e-15, "motion.simulated.noise": 1}, []),
        ({"motion.offsets.radius": 0.7}, ["motion"]),
        ({"algorithm": "median", "period": 0.2}, ["algorithm", "motion", "timing or options"]),
    ],
)
def test_fingerprints_name_the_parts_that_differ(change, parts):
    one, other = (fingerprint(load_scenario("fleet", each)) for each in ({}, change))
    assert differences(one, other) == parts
