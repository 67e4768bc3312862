"""A driver's process, with the test playing its base and its robot node."""

import signal

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import (
    PoseStamped,
)
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool, String
from support.driven import Driven

from oddic_ros.motion.geometry import Pose
from oddic_ros.nodes.common.topics import latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.parametrize(("source", "reason"), [("odometry", "odometry"), ("consensus", "agreed")])
@pytest.mark.faulty
def test_it_stops_while_an_input_is_stale(driving, source, reason):
    getattr(driving, source).cancel()
    driving.await_velocity(0)
    driving.await_report(f"stopped: no fresh {reason}")
    getattr(driving, source).reset()
    driving.await_velocity(0.2)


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
@pytest.mark.lab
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
@pytest.mark.lab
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
