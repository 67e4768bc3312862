"""A pilot on wheel odometry that slips, corrected as AMCL does it: late, noisy and seldom."""

import math
import random

import pytest

from oddic_ros.motion.geometry import Pose, Reading, Velocity
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.settings import Driving, Place
from oddic_ros.motion.status import Halt


def drive(
    seed, spoil=lambda pose, first: pose, every=None, unreported=0.0, *, noise=0.015, grip=0.85
):
    """The true end, the metres travelled, and every halt once the pilot has listened."""
    draw, pilot = random.Random(seed), Pilot(Driving(), Place(measured=True))
    pose_monitor, locator = pilot.pose_monitor, pilot.pose_monitor.locator
    pose = first = Pose(1, 1, draw.uniform(-3, 3))
    wheels, fixed_at, on_the_way, metres, halts = Pose(), None, [], 0.0, set()
    if unreported:
        fixed_at = Pose(-unreported, 0)
        locator.read(Reading(-60, "map", pose.then(fixed_at)))
    for step in range(900):
        now = step * 0.05
        has_moved = not (fixed_at and wheels.is_near(fixed_at, 0.25, 0.2))
        if step % every == 0 if every else step % 4 == 0 and has_moved:
            fixed_at, error = wheels, Pose(*(draw.gauss(0, noise) for _ in range(3)))
            on_the_way.append(Reading(now, "map", spoil(pose.then(error), first)))
        if seen := locator.read_wheels(Reading(now, "odom", wheels)):
            pose_monitor.see(seen, now)
        if on_the_way and on_the_way[0].time + 0.2 <= now:
            pose_monitor.see(locator.read(on_the_way.pop(0)), now)
        pilot.aim((5, 3), now)
        forward, turn = pilot.command(now)
        wheels = wheels.after(Velocity(forward, turn), 0.05)
        pose = pose.after(Velocity(grip * forward, grip * turn), 0.05)
        metres += grip * forward * 0.05
        if now > 3:
            halts.add(pilot.status(now).halt)
    return pose, metres, halts


# In steps between poses: as AMCL, or five times a second, or once.
RATES = pytest.mark.parametrize("every", [None, 4, 20])


@RATES
@pytest.mark.lab
def test_it_arrives_and_is_never_stopped(every):
    for seed in range(20):
        pose, _, halts = drive(seed, every=every)
        assert halts == {None}, seed
        assert pose.is_near(Pose(5, 3), 0.1), seed


def test_odometry_that_reads_a_tenth_long_leaves_it_within_its_slot():
    for seed in range(20):
        assert drive(seed, noise=0, grip=1 / 1.1)[0].is_near(Pose(5, 3), 0.05), seed


@pytest.mark.parametrize("unreported", [0.1, 0.24, -0.24])
@pytest.mark.lab
def test_a_robot_that_has_moved_since_its_latched_pose_is_not_stopped(unreported):
    for seed in range(10):
        assert drive(seed, unreported=unreported)[2] == {None}, seed


@RATES
@pytest.mark.parametrize(
    "spoil",
    [
        lambda pose, first: first,
        lambda pose, first: pose.then(Pose(yaw=math.pi / 2)),
        lambda pose, first: pose.then(Pose(yaw=math.pi)),
    ],
    ids=["repeats itself", "90 degrees off", "180 degrees off"],
)
@pytest.mark.lab
def test_a_wrong_map_pose_stops_it_though_the_odometry_agrees_with_the_commands(spoil, every):
    for seed in range(20):
        _, metres, halts = drive(seed, spoil, every)
        assert Halt.WRONG_POSE in halts, seed
        assert metres <= 0.5, seed
