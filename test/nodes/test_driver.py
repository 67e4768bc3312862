"""A driver's process, with the test playing its base and its robot node."""

import signal

import pytest
from support.processes import node

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from oddic_ros.nodes.topics import best_effort, latched

pytestmark = pytest.mark.dds


class Base:
    """Stands at its odometry's origin, and is told to go to (5, 0)."""

    def __init__(
        self, start, probe, *parameters, kind=Twist, odom="/me/odom", cmd_vel="/me/cmd_vel"
    ):
        self.probe = probe
        self.commands = probe.listen(cmd_vel, kind, 1000)
        self._reports = probe.listen("/diagnostics", DiagnosticArray)
        odometry = probe.node.create_publisher(Odometry, odom, best_effort(1))
        agreed = probe.speaker("/me/agreed")
        self.odometry = probe.every(0.02, lambda: odometry.publish(Odometry()))
        self.consensus = probe.every(0.05, lambda: agreed(1, 1, 5, 0))
        settings = [word for each in parameters for word in ("-p", each)]
        self.process = start(*node("driver"), "--ros-args", "-r", "__ns:=/me", *settings)

    def velocity(self):
        if not self.commands:
            return None
        twist = getattr(self.commands[-1], "twist", self.commands[-1])
        return twist.linear.x, twist.angular.z

    def await_velocity(self, forward, turn=0):
        self.probe.until(lambda: self.velocity() == pytest.approx((forward, turn)))

    def await_report(self, text):
        self._reports.clear()
        self.probe.until(lambda: any(text in each.status[0].message for each in self._reports))


@pytest.fixture
def driving(start, probe):
    base = Base(start, probe)
    base.await_velocity(0.22)
    return base


@pytest.mark.parametrize(("source", "reason"), [("odometry", "odometry"), ("consensus", "agreed")])
def test_it_stops_while_an_input_is_stale(driving, source, reason):
    getattr(driving, source).cancel()
    driving.await_velocity(0)
    driving.await_report(f"stopped: no fresh {reason}")
    getattr(driving, source).reset()
    driving.await_velocity(0.22)


@pytest.mark.parametrize(
    ("topic", "qos"), [("/emergency_stop", 1), ("/me/emergency_stop", best_effort(1))]
)
def test_it_stops_from_an_emergency_stop_until_its_release(driving, probe, topic, qos):
    button = probe.node.create_publisher(Bool, topic, qos)
    pressing = probe.every(0.05, lambda: button.publish(Bool(data=True)))
    driving.await_velocity(0)
    pressing.cancel()
    driving.await_report("stopped: emergency stop")
    assert driving.velocity() == (0, 0)
    probe.every(0.05, lambda: button.publish(Bool(data=False)))
    driving.await_velocity(0.22)


def test_it_obeys_an_emergency_stop_latched_before_it_started(start, probe):
    probe.node.create_publisher(Bool, "/emergency_stop", latched(1)).publish(Bool(data=True))
    base = Base(start, probe)
    base.await_report("stopped: emergency stop")
    base.await_velocity(0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_its_last_command_before_a_signal_ends_it_is_zero(driving, number):
    driving.process.send_signal(number)
    driving.probe.until(lambda: driving.process.poll() is not None)
    driving.await_velocity(0)
    driving.process.finish()


def test_it_stops_when_simulated_time_does(start, probe):
    clock, message = probe.node.create_publisher(Clock, "/clock", 1), Clock()

    def tick():
        carry, message.clock.nanosec = divmod(message.clock.nanosec + 20_000_000, 10**9)
        message.clock.sec += carry
        clock.publish(message)

    ticking = probe.every(0.02, tick)
    base = Base(start, probe, "use_sim_time:=true")
    base.await_velocity(0.22)
    ticking.cancel()
    base.await_velocity(0)


def test_it_follows_a_stamped_base_on_topics_of_its_own(start, probe):
    names = {"odom": "/mocap/me", "cmd_vel": "/me/base/go"}
    base = Base(start, probe, "odom:=/mocap/me", "cmd_vel:=base/go", kind=TwistStamped, **names)
    base.await_velocity(0.22)
    assert base.commands[-1].header.stamp.sec > 0


def test_it_names_a_type_mismatch(start, probe):
    base = Base(start, probe, "cmd_vel_type:=twist", kind=TwistStamped)
    base.await_report("set cmd_vel_type: twist_stamped")
    base.process.await_output("type mismatch")


@pytest.mark.parametrize(("origin", "velocity"), [("start", (0, -2.84)), ("shared", (0.22, 0))])
def test_odometry_counts_from_the_start_pose_or_is_shared(start, probe, origin, velocity):
    Base(start, probe, "start:=[0.0, 0.0, 2.0]", f"odometry:={origin}").await_velocity(*velocity)
