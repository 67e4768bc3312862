import pytest
import yaml

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.plugins.files import loaded, read_plugins
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.fingerprint import differences, fingerprint
from oddic_ros.scenario.members import place_of


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("motion.obstacles", "[{circle: [1, 2]}]", "3 numbers: x, y, radius"),
        ("motion.obstacles", "[{circle: [1, 2, 0]}]", "radius must be above 0"),
        ("motion.obstacles", "[{polygon: [[1, 2], [3, 4]]}]", "at least 3 different corners"),
        ("motion.obstacles", "[{circle: [9, 9, 1], polygon: [[0, 0]]}]", "write one shape"),
        ("motion.obstacles", "[{cirle: [1, 2, 3]}]", "did you mean 'circle'"),
        ("motion.obstacles", "[{circle: [900, 0, 500]}]", "write it in metres"),
        ("motion.obstacles", "[{circle: [0.3, 0.3, 0.1]}]", "r1 starts in the circle"),
        ("motion.obstacles", "[{circle: [3, 0, 0.1], to: [1, 1]}]", "unknown key"),
        ("motion.simulated.obstacles", "[{circle: [3, 0, 0.1], at: 4}]", "add `to: "),
        ("motion.simulated.lidar.no_return", "none", "is not known"),
        ("motion.simulated.lidar.posts", "[[1, 2, 3]]", r"write each as \[x, y\]"),
        ("motion.scan", "/scan", "/scan is used twice"),
        ("motion.scan", "'<a>'", "not a valid ROS name"),
        ("motion.scan_pose", "[1, 2]", "x, y, yaw"),
        ("motion.topics.r1", "{scan: none, scan_pose: [0, 0, 0]}", "is for a lidar"),
        ("motion.below_scan", "[r9]", "unknown robot 'r9'"),
        ("disruptors.r3.pose", "hurd", "did you mean 'herd'"),
        ("disruptors.r3", "hurd", "did you mean 'herd'"),
        ("disruptors.r3", "{type: herd, robot: r3}", "r3 is a liar"),
        ("disruptors.r3", "{type: herd, by: [1, 0]}", "only goes with hide"),
        ("disruptors.r3", "{type: hide, robot: r1}", "told to all alike"),
        ("motion", "null", "no poses to lie about"),
    ],
)
def test_a_mistake_is_refused_with_the_remedy(key, value, remedy):
    with pytest.raises(BadInputError, match=remedy):
        load_scenario("cluttered_room", {key: value})


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"disruptors.r3": "hide", "motion.below_scan": "r2", "motion.scan_pose": "[0, 0, 3]"},
        {"disruptors.r3": "{type: block, everywhere: true}", "motion.topics.r2.scan": "none"},
        {"motion.simulated.obstacles": "[{circle: [3, 0, 0.2], to: [3, 1], at: 2}]"},
    ],
)
def test_the_expanded_scenario_reads_back_the_same(overrides):
    scenario = load_scenario("cluttered_room", overrides)
    again = load_scenario(yaml.safe_load(expanded_text(scenario)))
    assert (again.motion, again.pose_lies) == (scenario.motion, scenario.pose_lies)
    assert again.disruptors == scenario.disruptors


def test_each_robot_may_have_its_own_scan_or_none():
    topics = "{r1: {scan: /front, scan_pose: [0.1, 0, 0]}, r2: {scan: none}}"
    overrides = {"motion.scan": "true", "motion.scan_pose": "[0, 0, 3]", "motion.topics": topics}
    motion = load_scenario("cluttered_room", {**overrides, "motion.own_controller": "r4"}).motion
    found = [motion.scan_topic(name, "/lab") for name in motion.poses]
    assert found == ["/front", None, "/lab/r3/scan", None, "/lab/r5/scan"]
    assert [motion.topics[name].scan_pose for name in ("r1", "r3")] == [(0.1, 0, 0), (0, 0, 3)]


def test_robots_that_were_told_of_different_obstacles_can_tell():
    ours, theirs = (load_scenario("cluttered_room", x) for x in ({}, {"motion.obstacles": "[]"}))
    assert differences(fingerprint(ours), fingerprint(theirs)) == ["motion"]


def test_a_robot_that_flies_is_not_looked_for():
    scenario = load_scenario("cluttered_room", {"motion.heights": "{r2: 1.5}"})
    assert place_of(scenario, scenario.motion, "r1").below_scan == ("r2",)


def test_a_lie_about_the_pose_alone_leaves_the_values_as_they_were():
    lying, honest = (load_scenario("formation", {"disruptors": x}) for x in ({"r6": "herd"}, {}))
    assert (simulate(lying) == simulate(honest)).all()


def test_a_plug_in_keeps_a_name_that_a_lie_about_the_pose_has(plugin):
    path = plugin("""
        @register_liar("hide")
        def hide(round_number, fleet, pose=2.0):
            return np.full(2, pose)
    """)
    with loaded(read_plugins([str(path)])):
        scenario = load_scenario("formation", {"disruptors": "{r6: {type: hide, pose: 7}}"})
        assert (simulate(scenario)[-1, -1].tolist(), scenario.pose_lies) == ([7, 7], {})


@pytest.mark.parametrize(
    ("scenario", "circle", "warning"),
    [
        ("cluttered_room", [5.85, 0.35, 0.1], "the slot of r1 lies in or at the circle at (5.85"),
        ("cluttered_room", [3, -0.35, 0.1], "the route leads r2, r5 through the circle"),
        ("cluttered_room", [3, 0, 0.1], "which the robots pass on either side"),
        ("cluttered_room", [3, 1.2, 0.1], None),
        ("formation", "on r2's slot", "the slot of r2 lies in"),
        ("formation", [20, 0, 0.1], None),
    ],
)
def test_check_warns_of_a_slot_or_a_route_in_an_obstacle(oddic, scenario, circle, warning):
    if isinstance(circle, str):
        fleet = load_scenario(scenario)
        slot = simulate(fleet)[-1, 1] @ [1, 1j] + fleet.motion.offsets["r2"]
        circle = [float(slot.real), float(slot.imag), 0.05]
    said = oddic("check", scenario, "--set", f"motion.obstacles=[{{circle: {circle}}}]")
    assert said.status == 0
    assert warning in said.err if warning else not said.err


def test_a_simulator_starts_measured_robots_clear_of_the_obstacles():
    first = load_scenario("fleet").motion.poses["r1"]
    motion = load_scenario(
        "fleet", {"motion.obstacles": [{"circle": [first.x, first.y, 0.2]}]}
    ).motion
    assert min(abs(each.point - first.point) for each in motion.poses.values()) > 0.3
    with pytest.raises(BadInputError, match=r"add simulated\.poses"):
        load_scenario("fleet", {"motion.obstacles": "[{circle: [0, 0, 9]}]"})
