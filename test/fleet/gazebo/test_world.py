import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from oddic_ros.api import load_scenario
from oddic_ros.fleet.gazebo.world import as_in_gazebo

UNKNOWN = "motion.simulated.obstacles"
VARIANTS = [("fortress", "auto"), ("harmonic", "auto"), ("harmonic", "start")]


def world_and_bridge(oddic, gazebo="harmonic", odometry="auto", *more, scenario="rendezvous"):
    settings = ["--gazebo", gazebo, "--set", f"motion.odometry={odometry}", *more]
    assert oddic("world", scenario, "--out", "out", *settings).status == 0
    world = ElementTree.parse("out/world.sdf").getroot().find("world")
    return world, yaml.safe_load(Path("out/bridge.yaml").read_text())


def robots_in(world):
    return {model.get("name"): model for model in world.iter("model") if model.find("joint")}


@pytest.mark.parametrize(("gazebo", "odometry"), VARIANTS)
@pytest.mark.lab
def test_sdformat_accepts_the_world(oddic, gazebo, odometry):
    if (tool := shutil.which("gz") or shutil.which("ign")) is None:
        pytest.skip("needs sdformat's command: Debian's ignition-tools and libsdformat-dev")
    world_and_bridge(oddic, gazebo, odometry, scenario="cluttered_room")

    def check(text):
        Path("checked.sdf").write_text(text)
        return subprocess.run([tool, "sdf", "-k", "checked.sdf"], capture_output=True, text=True)

    world = Path("out/world.sdf").read_text()
    checked = check(world)
    assert checked.stdout.strip() == "Valid."
    assert "Warning" not in checked.stderr
    assert "Error" not in checked.stderr
    assert "Warning" in check(world.replace("<link ", '<link odd="1" ')).stderr
    assert "Error" in check(world.replace("<pose>", "<pose>here ")).stderr


@pytest.mark.parametrize(("gazebo", "odometry"), VARIANTS)
def test_the_bridge_and_the_world_name_the_same_topics(oddic, gazebo, odometry):
    world, bridge = world_and_bridge(oddic, gazebo, odometry)
    by_ros_topic = {entry["ros_topic_name"]: entry for entry in bridge}
    assert len(by_ros_topic) == len(bridge) == 1 + 2 * 5
    assert by_ros_topic["/clock"]["direction"] == "GZ_TO_ROS"
    for name, model in robots_in(world).items():
        odom, cmd_vel = by_ros_topic[f"/{name}/odom"], by_ros_topic[f"/{name}/cmd_vel"]
        assert (odom["direction"], cmd_vel["direction"]) == ("GZ_TO_ROS", "ROS_TO_GZ")
        assert cmd_vel["gz_topic_name"] == model.findtext("plugin/topic")
        (source,) = (
            p for p in model.iter("plugin") if p.findtext("odom_topic") == odom["gz_topic_name"]
        )
        assert source.get("name").endswith(
            "DiffDrive" if odometry == "start" else "OdometryPublisher"
        )
        joints = {joint.get("name") for joint in model.iter("joint")}
        assert {model.findtext(f"plugin/{side}_joint") for side in ("left", "right")} == joints
    spelling = "ignition" if gazebo == "fortress" else "gz"
    assert all(plugin.get("filename").startswith(spelling) for plugin in world.iter("plugin"))
    assert all(entry["gz_type_name"].startswith(spelling) for entry in bridge)


def test_each_robot_stands_at_its_pose_and_the_disruptor_has_its_own_colour(oddic):
    robots = robots_in(world_and_bridge(oddic)[0])
    for name, (x, y, yaw) in load_scenario("rendezvous").motion.poses.items():
        assert list(map(float, robots[name].findtext("pose").split())) == [x, y, 0, 0, 0, yaw]
    colours = {name: model.findtext(".//diffuse") for name, model in robots.items()}
    assert colours.pop("eve") not in colours.values()
    assert len(set(colours.values())) == 1
    assert "uri" not in Path("out/world.sdf").read_text(), "nothing is downloaded"


def test_the_bridge_follows_the_scenarios_topics_and_type(oddic):
    settings = ["motion.topics.bo={cmd_vel: /base/go}", "motion.cmd_vel_type=TwistStamped"]
    _, bridge = world_and_bridge(oddic, "harmonic", "auto", *(f"--set={each}" for each in settings))
    (entry,) = (each for each in bridge if each["gz_topic_name"] == "/model/bo/cmd_vel")
    assert entry["ros_topic_name"] == "/base/go"
    assert entry["ros_type_name"] == "geometry_msgs/msg/TwistStamped"


def test_a_scenario_without_motion_has_no_world(oddic):
    result = oddic("world", "paper_seven", "--out", "out")
    assert (result.status, "has no motion section" in result.err) == (2, True)


def test_the_world_has_the_obstacles_and_the_lidars_and_the_bridge_their_scans(oddic):
    settings = ["--set", "motion.topics.r2.scan=none", "--set", "motion.scan_pose=[0.1, 0, 3]"]
    world, bridge = world_and_bridge(
        oddic, "harmonic", "auto", *settings, scenario="cluttered_room"
    )
    scans = {
        x["ros_topic_name"]: x["gz_topic_name"] for x in bridge if "Scan" in x["ros_type_name"]
    }
    sensors = {name: model.find(".//sensor") for name, model in robots_in(world).items()}
    assert sensors.pop("r2") is None
    assert scans == {f"/{name}/scan": each.findtext("topic") for name, each in sensors.items()}
    assert sensors["r1"].findtext("pose") == "0.1 0.0 0.15 0 0 3.0"
    assert any(each.get("name").endswith("Sensors") for each in world.findall("plugin"))
    obstacles = [each for each in world.iter("model") if each.get("name").startswith("obstacle")]
    assert [len(each.findall(".//collision")) for each in obstacles] == [4, 1, 4, 1, 1, 4, 1]


def test_an_obstacle_that_moves_is_left_out_with_a_warning_and_is_not_judged(oddic):
    obstacles = "[{circle: [2, 2, 0.2], to: [2, 0]}, {circle: [2, 1, 0.1]}]"
    said = oddic("world", "rendezvous", "--out", "out", "--set", f"{UNKNOWN}={obstacles}")
    assert "the circle at (2, 2) moves" in said.err
    assert Path("out/world.sdf").read_text().count('"obstacle-') == 1
    assert "Sensors" not in Path("out/world.sdf").read_text()
    scenario = load_scenario("rendezvous", {UNKNOWN: obstacles})
    judged = (as_in_gazebo(scenario, is_generated=each).motion for each in (True, False))
    assert [len(each.every_obstacle) for each in judged] == [1, 0]
