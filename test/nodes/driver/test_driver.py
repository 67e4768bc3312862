"""A driver's process, with the test playing its base and its robot node."""

import shutil
import signal
import sys
import time
from pathlib import Path

import pytest
from support.files import ROOT
from support.processes import ODDIC, node

pytest.importorskip("rclpy")

from geometry_msgs.msg import (
    PoseStamped,
    PoseWithCovarianceStamped,
    TransformStamped,
    Twist,
    TwistStamped,
)
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool, String
from support.driven import Driven

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.latched_publishers import SECONDS_TO_HAND_OVER
from oddic_ros.nodes.common.topics import best_effort, latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]

LATCHED_LISTENER = """
import rclpy
from std_msgs.msg import Bool
rclpy.init()
node = rclpy.create_node("listener")
qos = rclpy.qos.QoSProfile(depth=1, durability=rclpy.qos.DurabilityPolicy.TRANSIENT_LOCAL)
node.create_subscription(Bool, "/emergency_stop", print, qos)
rclpy.spin(node)
"""


@pytest.fixture
def driving(start, probe):
    base = Driven(start, probe)
    base.await_velocity(0.2)
    return base


@pytest.mark.parametrize(("source", "reason"), [("odometry", "odometry"), ("consensus", "agreed")])
@pytest.mark.faulty
def test_it_stops_while_an_input_is_stale(driving, source, reason):
    getattr(driving, source).cancel()
    driving.await_velocity(0)
    driving.await_report(f"stopped: no fresh {reason}")
    getattr(driving, source).reset()
    driving.await_velocity(0.2)


@pytest.mark.parametrize(
    ("topic", "qos"), [("/emergency_stop", 1), ("/me/emergency_stop", best_effort(1))]
)
@pytest.mark.warns("stopped: emergency stop")
def test_it_stops_from_an_emergency_stop_until_its_release(driving, probe, topic, qos):
    button = probe.node.create_publisher(Bool, topic, qos)
    pressing = probe.every(0.05, lambda: button.publish(Bool(data=True)))
    driving.await_velocity(0)
    pressing.cancel()
    driving.await_report("stopped: emergency stop")
    assert driving.velocity == (0, 0)
    probe.every(0.05, lambda: button.publish(Bool(data=False)))
    driving.await_velocity(0.2)


@pytest.mark.parametrize("is_latched", [True, False])
@pytest.mark.warns("stopped: emergency stop")
def test_it_never_moves_under_a_stop_from_before_it_started(start, probe, is_latched):
    button = probe.node.create_publisher(Bool, "/emergency_stop", latched(1) if is_latched else 1)
    button.publish(Bool(data=True))
    if not is_latched:
        probe.every(1.0, lambda: button.publish(Bool(data=True)))
    base = Driven(start, probe)
    base.await_report("stopped: emergency stop")
    probe.until(lambda: len(base.commands) > 50)
    assert base.pose == Pose()


@pytest.mark.faulty
def test_a_stop_outlasts_a_restart_and_a_release_that_was_latched_before_it(driving, probe):
    old_release = probe.node.create_publisher(Bool, "/emergency_stop", latched(1))
    old_release.publish(Bool(data=False))
    probe.until(lambda: old_release.get_subscription_count() == 3 and driving.travelled > 0.7)
    button = probe.node.create_publisher(Bool, "/emergency_stop", 1)
    probe.until(lambda: button.get_subscription_count() == 2)
    button.publish(Bool(data=True))
    driving.await_report("stopped: emergency stop")
    stopped_at = driving.pose
    driving.restart()
    driving.commands.clear()
    probe.until(lambda: len(driving.commands) > 60)
    assert driving.pose == stopped_at
    assert "emergency stop" in driving.process.output
    probe.every(0.1, lambda: button.publish(Bool(data=False)))
    driving.await_velocity(0.2)


@pytest.mark.parametrize(
    ("topic", "message"),
    [("/emergency_stop", Bool(data=False)), ("/me/order", String(data="release"))],
)
@pytest.mark.warns("stopped: emergency stop")
def test_a_latched_release_is_old_whichever_subscription_delivers_it(start, probe, topic, message):
    """Sent as the driver is matched, it reaches every subscription, as it does on Cyclone DDS."""
    shutil.copytree(ROOT / "test/formats/kept_stop_v1/r1", "kept/me")
    old_release = probe.node.create_publisher(type(message), topic, latched(1))
    base = Driven(start, probe, "memory:=kept")
    probe.until(old_release.get_subscription_count)

    def hand_over():
        old_release.publish(message)
        return "may have been latched" in base.process.output

    probe.until(hand_over)
    # Commands are no measure of this, as each order is answered with an extra zero.
    handed_over_at = time.monotonic() + SECONDS_TO_HAND_OVER
    probe.until(lambda: time.monotonic() > handed_over_at)
    assert base.pose == Pose()
    assert "fleet" in Path("kept/me/stops.json").read_text()
    old_release.publish(message)
    kept = Path("kept/me/stops.json")
    probe.until(lambda: not (kept.exists() and "fleet" in kept.read_text()))


@pytest.mark.warns("stopped: emergency stop")
def test_a_publisher_that_latches_may_come_and_go_for_each_word(driving, probe):
    """As `ros2 topic pub --once` does on Humble."""
    probe.until(lambda: len(driving.commands) > 100)
    for is_pressed in (True, False):
        button = probe.node.create_publisher(Bool, "/emergency_stop", latched(1))
        button.publish(Bool(data=is_pressed))
        driving.await_report("stopped: emergency stop" if is_pressed else "ok")
        probe.node.destroy_publisher(button)
        driving.commands.clear()
        probe.until(lambda: len(driving.commands) > 10)
    assert driving.velocity.forward > 0


@pytest.mark.warns("stopped: emergency stop")
def test_a_release_that_is_repeated_does_not_undo_a_later_stop(driving, probe):
    orders = probe.node.create_publisher(String, "/me/order", 10)
    statuses = probe.listen("/me/driver_status", String)
    probe.every(0.1, lambda: orders.publish(String(data="release once")))
    probe.until(lambda: statuses and "release once" in statuses[-1].data)
    orders.publish(String(data="stop"))
    driving.await_velocity(0)
    driving.commands.clear()
    probe.until(lambda: len(driving.commands) > 30)
    assert driving.velocity == (0, 0)


@pytest.mark.faulty
def test_a_tracker_that_freezes_stops_it_until_the_operator_releases_it(start, probe):
    base = Driven(start, probe, "odom:=/mocap/me")
    base.track("/mocap/me", seen=lambda _: Pose(1, 0, 0))
    assert "does not follow the commands" in base.await_report("--release")
    base.await_velocity(0)
    assert 0.2 < base.travelled < 0.5
    base.process.await_output("the pose does not follow")
    orders = probe.node.create_publisher(String, "/me/order", 1)
    probe.every(0.1, lambda: orders.publish(String(data="release once")))
    base.await_velocity(0.2)
    base.await_velocity(0)
    base.await_report("--release")
    assert base.travelled < 1.0


@pytest.fixture(params=["odometry", "a tracker", "both"])
def shared(request, start, probe):
    """Under way, on a base that something else may command."""
    has_tracker = request.param != "odometry"
    topics = ["odom:=/mocap/me"] if has_tracker else []
    base = Driven(start, probe, *topics, has_odometry=request.param != "a tracker")
    if has_tracker:
        base.track("/mocap/me")
    probe.until(lambda: base.travelled > 0.2)
    return base


@pytest.mark.faulty
def test_a_held_base_says_so_and_goes_on_when_it_is_let_go(shared, probe):
    shared.override = (0, 0)
    assert "goes on by itself" in shared.await_report("held")
    shared.commands.clear()
    probe.until(lambda: len(shared.commands) > 40)
    assert not any(command.linear.x for command in shared.commands)
    shared.override, held_at = None, shared.pose
    probe.until(lambda: shared.pose.x > held_at.x + 0.5)
    assert shared.await_report("ok") == "ok"


@pytest.mark.faulty
def test_it_goes_on_from_where_a_joystick_leaves_it(shared, probe):
    shared.override = (-0.2, 0.4)
    probe.until(lambda: shared.pose.yaw > 1.5)
    shared.override, left_at = None, shared.pose
    probe.until(lambda: shared.pose.x > left_at.x + 0.5)
    assert "--release" not in shared.process.output


@pytest.mark.faulty
def test_two_bases_under_one_namespace_stop_it(driving):
    driving.count_wheels()
    driving.await_report("the pose has 2 publishers")
    driving.await_velocity(0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_its_last_command_before_a_signal_ends_it_is_zero(driving, number):
    driving.process.send_signal(number)
    driving.probe.until(lambda: driving.process.poll() is not None)
    driving.await_velocity(0)
    driving.process.finish()


@pytest.mark.faulty
def test_it_stops_when_simulated_time_does(start, probe):
    clock, message = probe.node.create_publisher(Clock, "/clock", 1), Clock()

    def tick():
        carry, message.clock.nanosec = divmod(message.clock.nanosec + 20_000_000, 10**9)
        message.clock.sec += carry
        clock.publish(message)

    base = Driven(start, probe, "use_sim_time:=true")
    probe.until(lambda: "waiting: no /clock yet" in base.process.output)
    ticking = probe.every(0.02, tick)
    base.await_velocity(0.2)
    ticking.cancel()
    base.await_velocity(0)
    base.await_report("/clock has stopped")


@pytest.mark.parametrize(
    "kind", [Odometry, PoseStamped, PoseWithCovarianceStamped, TransformStamped]
)
def test_it_follows_a_stamped_base_on_topics_of_its_own(start, probe, kind):
    parameters = ["odom:=/mocap/me", "cmd_vel:=base/go"]
    names = {"cmd_vel": "/me/base/go", "has_odometry": False}
    base = Driven(start, probe, *parameters, kind=TwistStamped, **names)
    base.await_report("no fresh odometry: nothing publishes /mocap/me")
    base.track("/mocap/me", kind)
    base.await_velocity(0.2)
    assert base.commands[-1].header.stamp.sec > 0


@pytest.mark.warns("stopped: emergency stop")
def test_a_stop_with_the_default_qos_draws_no_warning_about_qos(driving, start, probe):
    control = start(sys.executable, "-c", LATCHED_LISTENER)
    button = probe.node.create_publisher(Bool, "/emergency_stop", 1)
    probe.every(0.05, lambda: button.publish(Bool(data=True)))
    driving.await_report("stopped: emergency stop")
    probe.until(lambda: "incompatible QoS" in control.output)
    assert "incompatible QoS" not in driving.process.output


@pytest.mark.faulty
def test_it_gives_no_topic_a_second_type(start, probe):
    """`ros2 bag record` would warn of that, and leave the topic out."""
    types = {"/mocap/me": set(), "/me/cmd_vel": set()}

    def look():
        for topic, kinds in probe.node.get_topic_names_and_types():
            types.get(topic, set()).update(kinds)

    probe.every(0.02, look)
    base = Driven(start, probe, "odom:=/mocap/me", kind=TwistStamped, has_odometry=False)
    base.track("/mocap/me", PoseStamped)
    base.await_velocity(0.2)
    assert [len(kinds) for kinds in types.values()] == [1, 1]

    # The control: a type that is set, and wrong, is seen.
    start(*node("driver"), "--ros-args", "-r", "__ns:=/me", "-p", "cmd_vel_type:=twist")
    probe.until(lambda: len(types["/me/cmd_vel"]) == 2)


def test_it_serves_a_bridge_that_waits_to_see_the_other_side(start, probe):
    base = Driven(start, probe, cmd_vel="/elsewhere", has_odometry=False)
    probe.until(lambda: probe.node.count_subscribers("/me/odom"))
    probe.until(lambda: probe.node.count_publishers("/me/cmd_vel"))
    base.count_wheels()
    commands = probe.listen("/me/cmd_vel", Twist)
    probe.until(lambda: commands and commands[-1].linear.x > 0)


@pytest.mark.faulty
def test_it_names_a_type_mismatch(start, probe):
    base = Driven(start, probe, "cmd_vel_type:=twist", kind=TwistStamped)
    base.await_report("set cmd_vel_type: twist_stamped")
    probe.until(lambda: "type mismatch" in base.process.output)


def test_it_says_that_it_waits_for_a_base(start, probe):
    base = Driven(start, probe, cmd_vel="/elsewhere")
    probe.until(lambda: "waiting: nothing subscribes to /me/cmd_vel" in base.process.output)


@pytest.mark.parametrize(("origin", "turns"), [("start", True), ("shared", False)])
def test_odometry_counts_from_the_start_pose_or_is_shared(start, probe, origin, turns):
    base = Driven(start, probe, "start:=[0.0, 0.0, 2.0]", f"odometry:={origin}")
    probe.until(lambda: any(base.velocity))
    first = next(each for each in base.commands if each.linear.x or each.angular.z)
    assert (first.linear.x > 0, first.angular.z < 0) == (not turns, turns)


def test_with_its_own_controller_a_robot_gets_a_slot_and_no_command(start, probe):
    slots = probe.listen("/me/slot", PoseStamped)
    base = Driven(start, probe, "own_controller:=true", "offset:=[1.0, 2.0]", "height:=1.5")

    def slot():
        return slots and (slots[-1].pose.position.x, slots[-1].pose.position.y)

    probe.until(lambda: slot() == (51, 2))
    assert slots[-1].header.frame_id == "map"
    probe.node.create_publisher(Bool, "/emergency_stop", latched(1)).publish(Bool(data=True))
    probe.until(lambda: slot() == (0, 0))
    assert {each.pose.position.z for each in slots} == {1.5}
    assert probe.node.count_publishers("/me/cmd_vel") == 0
    assert base.commands == []


def test_a_robot_with_a_map_of_its_own_gets_its_slot_in_that_map(start, probe):
    slots = probe.listen("/me/slot", PoseStamped)
    settings = ["own_controller:=true", "start:=[10.0, 3.0, 0.0]", "odometry:=start"]
    Driven(start, probe, *settings, has_odometry=False).track("/me/odom", frame="map")
    probe.until(
        lambda: slots and (slots[-1].pose.position.x, slots[-1].pose.position.y) == (40, -3)
    )
    assert slots[-1].header.frame_id == "map"


def driver_with(start, key):
    Path("p.yaml").write_text(f"{key}:\n  ros__parameters:\n    max_speed: 0.05\n")
    return start(*node("driver"), "--ros-args", "-r", "__ns:=/me", "--params-file", "p.yaml")


@pytest.mark.parametrize("key", ["driver", "/driver"])
def test_a_params_file_that_misses_the_namespace_is_refused(start, key):
    assert "ignores max_speed; write /me/driver" in driver_with(start, key).finish(status=2)


@pytest.mark.parametrize(
    ("key", "is_heard"),
    [("/me/drivr", False), ("/**", True), ("/*/driver", True), ("me/driver", True)],
)
@pytest.mark.warns("ROS ignores max_speed")
def test_a_params_file_that_reaches_nothing_is_warned_of(start, key, is_heard):
    process = driver_with(start, key)
    process.await_output("waiting")
    assert ("ROS ignores max_speed" not in process.output) == is_heard


@pytest.mark.warns("the scenario outranks")
def test_a_parameter_that_the_scenario_outranks_is_warned_of(start):
    process = start(*ODDIC, "robot", "formation", "r1", "--ros-args", "-p", "max_speed:=0.05")
    process.await_output("-p max_speed:=0.05: the scenario outranks max_speed")
