"""One pilot on a bench, for what a rehearsal cannot stage."""

import math
import random

import pytest

from oddic_ros.motion.geometry import Pose, Reading, Velocity
from oddic_ros.motion.locator import Memory
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.settings import Driving, Place
from oddic_ros.motion.status import DriverStatus, Halt, parse_status
from oddic_ros.motion.stops import Notice, Stop

PEER = {"peer_odometry": ("/bo/pose",), "peers": ("/bo",), "peer_starts": (1.5, 0.0, 0.0)}


class Bench:
    def __init__(self, pose=(0, 0, 0), frame="map", memory=None, driving=None, **place):
        self.pilot = Pilot(Driving(**driving or {}), Place(**place), memory)
        self.pose, self.frame, self.now, self.goal = Pose(*pose), frame, 0.0, (5, 0)
        self.seen = lambda pose: pose
        self.base = lambda velocity: velocity
        self.peer_status, self.round = None, 0

    def run(self, seconds):
        """The metres travelled."""
        pilot, metres = self.pilot, 0.0
        for _ in range(round(seconds / 0.05)):
            self.now += 0.05
            if pose := pilot.pose_monitor.locator.read(
                Reading(0, self.frame, self.seen(self.pose))
            ):
                pilot.pose_monitor.see(pose, self.now)
            if self.peer_status:
                pilot.peers[0].hear(self.peer_status, self.now)
            pilot.aim(self.goal, self.now)
            pilot.pose_monitor.hear_round(self.round + self.now / 0.1, self.now)
            velocity = self.base(pilot.command(self.now))
            self.pose, metres = self.pose.after(velocity, 0.05), metres + velocity.forward * 0.05
        return metres

    @property
    def reason(self):
        return self.pilot.status(self.now).reason


@pytest.mark.parametrize(
    ("pose", "frame", "driving", "reason"),
    [
        ((30, 0, 0), "odom", {}, "is not the start pose"),
        ((0, 0, 1.57), "odom", {}, "is not the start pose"),
        ((30, 0, 0), "map", {}, "is not the start pose"),
        ((30, 0, 0), "map", {"arena": (-9, -9, 9, 9)}, "outside the arena"),
    ],
)
def test_a_first_pose_far_from_the_start_is_not_driven_from(pose, frame, driving, reason):
    bench = Bench(pose, frame, driving=driving, start=(0, 0, 0))
    assert bench.run(5) == 0
    assert reason in bench.reason
    bench.pilot.overrule(bench.now)
    assert (bench.run(5) > 0) == ("arena" not in driving)


def test_in_a_shared_frame_a_robot_need_not_be_on_its_mark():
    assert Bench((1, 2, 3), start=(0, 0, 0)).run(5) > 0
    assert Bench((30, 2, 3)).run(5) > 0


def test_a_restarted_driver_carries_on_from_where_the_last_one_was():
    assert Bench((2.1, 0, 0), "odom", Memory(Pose(2, 0, 0), round=90)).run(5) > 0


@pytest.mark.parametrize(("first_round", "drives"), [(0, True), (200, False)])
def test_odometry_back_at_zero_is_believed_only_in_a_new_run(first_round, drives):
    bench = Bench(frame="odom", memory=Memory(Pose(2, 0, 0), round=90))
    bench.round = first_round
    assert (bench.run(20) > 0) == drives


@pytest.mark.parametrize(("first_round", "x"), [(200, 3), (0, 1)])
def test_the_first_pose_outlasts_a_restart_but_not_the_run(first_round, x):
    memory = Memory(Pose(3, 0, 0), round=90, frame=Pose(0.5, 0, 0))
    bench = Bench((2.5, 0, 0), "odom", memory, {"odometry": "first_pose"}, start=(1, 0, 0))
    bench.round = first_round
    bench.run(1.5)
    assert bench.pilot.status(bench.now).pose.x == pytest.approx(x)
    assert bench.run(3) > 0


def test_a_measured_robot_does_not_start_from_a_trackers_placeholder():
    bench = Bench((3, 1, 0), measured=True, offset=(1, 0))
    bench.seen = lambda _: Pose()
    bench.run(1)
    assert bench.pilot.first_value() is None
    bench.seen = lambda pose: pose
    assert bench.run(3) > 0
    assert Bench(measured=True).run(4) > 0, "one that really stands there"


def test_the_operator_may_vouch_for_a_pose_that_jumped():
    bench = Bench((1, 0, 0))
    bench.run(4)
    bench.seen = lambda pose: pose._replace(y=pose.y + 2)
    bench.run(1)
    assert bench.run(3) == 0
    assert "the pose jumped" in bench.reason
    bench.pilot.overrule(bench.now)
    assert bench.run(3) > 0


def test_a_stopped_robot_may_be_carried_about():
    bench = Bench((1, 0, 0))
    bench.run(4)
    bench.pilot.stops.press(Stop.ROBOT, "", bench.now)
    bench.run(2)
    for _ in range(40):
        bench.pose = Pose(bench.pose.x - 0.02, bench.pose.y + 0.04, bench.pose.yaw + 0.1)
        bench.run(0.05)
    bench.pilot.stops.lift(Stop.ROBOT, bench.now)
    bench.run(40)
    assert bench.pose.is_near(Pose(5, 0), 0.02)


def test_a_base_that_cannot_creep_parks_without_a_fault():
    bench = Bench((4, 0.3, 0))
    bench.base = lambda velocity: (
        velocity if velocity.forward > 0.03 else velocity._replace(forward=0)
    )
    bench.run(120)
    assert bench.pose.is_near(Pose(5, 0), 0.03)
    assert (bench.reason, bench.pilot.command(bench.now)) == ("", Velocity())


@pytest.mark.parametrize("lever", [Pose(0.06, 0), Pose(-0.06, 0), Pose(0, 0.06)])
def test_a_tracked_point_beside_the_axle_is_no_fault(lever):
    bench = Bench((1, 1, 3))
    bench.seen = lambda pose: pose.then(lever)
    for bench.goal in [(2, 1), (0, 1), (1, 2), (1, 0)]:
        bench.run(15)
        assert bench.reason == ""


@pytest.mark.parametrize(
    ("seen", "reason"),
    [
        (lambda pose: Pose(pose.x, pose.y, -pose.yaw), "pose"),
        (lambda pose: Pose(pose.x, -pose.y, pose.yaw), "pose"),
        (lambda pose: Pose(pose.x / 1000, pose.y / 1000, pose.yaw), "does not follow"),
        (lambda pose: Pose(3.3 * pose.x, 3.3 * pose.y, pose.yaw), "further than commanded"),
        (lambda pose: Pose(pose.x, pose.y, 3.0), "does not follow"),
    ],
    ids=["mirrored yaw", "mirrored y", "too small", "in feet", "no heading"],
)
def test_faults_that_nobody_listed_are_caught_by_the_same_check(seen, reason):
    bench = Bench((0.1, 0.1, 1))
    bench.seen, bench.goal = seen, (5, 5)
    assert bench.run(30) <= 0.5
    assert reason in bench.reason


def test_a_peer_whose_pose_is_not_heard_is_named_and_given_room():
    bench = Bench((0, 0.01, 0), start=(0, 0, 0), **PEER)
    bench.peer_status, nearest = DriverStatus(pose=Pose(2.5, 0), is_located=True), math.inf
    for _ in range(800):
        bench.run(0.05)
        nearest = min(nearest, abs(bench.pose.point - 2.5))
    assert nearest > 0.5
    assert bench.pose.is_near(Pose(5, 0), 0.02)
    assert "bo is alive, but has no pose on /bo/pose" in bench.pilot.warnings(bench.now)[0]

    bench.peer_status, bench.goal = DriverStatus(pose=Pose(5, 0.4), is_located=True), (9, 0)
    assert bench.run(3) == 0
    assert bench.reason.startswith("will not drive blind: bo")


@pytest.mark.parametrize(("speed", "doubt"), [(0, 0), (0.2, 0.22 * 1.5)])
def test_a_peer_that_is_cut_off_may_have_driven_on_until_its_own_timeout(speed, doubt):
    bench = Bench(start=(0, 0, 0), **PEER)
    for _ in range(60):
        bench.peer_status = DriverStatus(pose=Pose(9, speed * bench.now), is_located=True)
        bench.run(0.05)
    assert bench.pilot.peers[0].whereabouts(bench.now + 9).doubt == pytest.approx(doubt)


@pytest.mark.parametrize(("halt", "point"), [(Halt.NO_POSE, 4), (Halt.WRONG_POSE, 1.5)])
def test_a_peers_topic_is_believed_unless_its_driver_doubts_it(halt, point):
    (peer,) = Bench(start=(0, 0, 0), **PEER).pilot.peers
    peer.hear(DriverStatus(halt, pose=Pose(1.5, 0)), 0)
    peer.see(Pose(4, 0), 0)
    assert peer.whereabouts(0).point == point


def test_a_peer_that_could_be_anywhere_stops_it_and_one_that_never_started_does_not():
    bench = Bench((0, 1, 0), start=(0, 1, 0), **PEER)
    assert bench.run(4) > 0
    bench.pilot.peers[0].is_in_the_rounds = True
    assert bench.run(4) == 0
    assert bench.pilot.hindrance(bench.now).halt is Halt.BLIND


def test_the_timeout_counts_from_the_last_contact_and_not_from_the_last_value():
    bench = Bench((1, 0, 0), driving={"consensus_timeout": 2})
    bench.run(4)
    bench.pilot.note_contact(bench.now - 1.1)
    assert bench.run(5) == pytest.approx(0.2 * 0.85, abs=0.012)


def test_its_own_controller_gets_no_slot_in_a_map_that_may_be_the_robots_own():
    bench = Bench(start=(3, 0, 0), own_controller=True)
    bench.run(3)
    assert "set odometry: shared" in bench.reason
    assert bench.pilot.goal(bench.now) is None


def test_a_status_survives_the_wire_and_garbage_does_not():
    status = DriverStatus(
        Halt.BLIND, "why", Pose(1, 2, 3), True, stops=(Notice(Stop.FLEET, "t", 4),)
    )
    text, draw = status.as_text(), random.Random(0)
    assert parse_status(text) == status
    for garbage in [
        "",
        "[]",
        "null",
        "[" * 3000,
        text.replace("2,", "NaN,"),
        text.replace("1,", "1" * 400 + ","),
    ]:
        assert parse_status(garbage) is None
    for _ in range(2000):
        cut = draw.randrange(len(text))
        found = parse_status(
            text[:cut] + draw.choice('[]{}",0\\-') + text[cut + draw.randrange(9) :]
        )
        assert found is None or found.reason.isprintable()
    assert parse_status(status._replace(reason="\x1b[2J").as_text()).reason == r"\x1b[2J"
