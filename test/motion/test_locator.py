import math

import pytest

from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.locator import Frames, Locator, Memory

MARK = Pose(1, 1, math.pi / 2)
ZERO = Pose()


@pytest.mark.parametrize(
    ("frame", "setting", "given", "expected"),
    [
        ("r1/odom", "auto", (1, 0, 0), (1, 2)),
        ("odom_combined", "auto", (1, 0, 0), (1, 2)),
        ("/map", "auto", (1, 0, 0), (1, 0)),
        ("map", "start", (1, 0, 0), (1, 2)),
        ("vicon", "shared", (1, 0, 0), (1, 0)),
        ("lab/map", "auto", (1.1, 1, 1.5), (1.1, 1)),
        ("", "auto", ZERO, (1, 1)),
    ],
)
def test_a_frame_is_known_by_its_name_or_borne_out_by_the_pose(frame, setting, given, expected):
    pose = Locator(MARK, setting).read(Reading(0, frame, Pose(*given)))
    assert pose[:2] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("mark", "frame", "given"),
    [
        (MARK, "vicon", MARK),
        (MARK, "c/map", ZERO),
        (MARK, "map", ZERO),
        (Pose(0.3, 0, 0), "vicon", Pose(0.3, 0, 0)),
        (Pose(0.3, 0, 0), "c/map", ZERO),
        (None, "r1/odom", MARK),
        (None, "c/map", MARK),
    ],
)
def test_where_auto_cannot_tell_it_asks(mark, frame, given):
    locator = Locator(mark, "auto")
    assert locator.read(Reading(0, frame, given)) is None
    assert f"{frame!r}; set odometry: shared" in locator.problem


def test_an_observer_that_missed_the_first_pose_takes_the_drivers_word_for_it():
    locator = Locator(MARK, "first_pose")
    assert locator.needs_its_driver
    locator.adopt(Frames(Pose(5, 0, 0)))
    assert not locator.needs_its_driver
    assert locator.read(Reading(0, "odom", Pose(2, 0, 0))) == (7, 0, 0)


def test_measured_poses_may_be_in_any_trackers_frame():
    assert Locator(None, "auto").read(Reading(0, "vicon", MARK)) == MARK


def test_a_late_map_pose_corrects_the_odometry_as_it_was_at_that_time():
    locator = Locator(None, "auto")
    assert locator.read_wheels(Reading(0, "odom", ZERO)) is None
    assert locator.read(Reading(0, "map", MARK)) == pytest.approx(MARK)
    for time in (1, 2, 3):
        pose = locator.read_wheels(Reading(time, "odom", Pose(time / 10, 0, 0)))
    assert pose[:2] == pytest.approx((1, 1.3))
    x, y, _ = locator.read(Reading(2, "map", MARK._replace(y=1.15)))
    assert x == pytest.approx(1)
    assert 1.25 < y < 1.275, "most of the way to the 1.25 that the late pose implies"
    assert locator.read_wheels(Reading(4, "odom", Pose(1.3, 0, 0))) is None
    assert "no map pose for the last 1 m" in locator.problem


def test_after_a_restart_a_latched_map_pose_is_not_taken_for_the_present():
    locator = Locator(None, "auto", Memory(wheels=MARK))
    assert locator.read(Reading(0, "map", MARK)) is None
    assert locator.read_wheels(Reading(9, "odom", Pose(0.2, 0, 0)))[:2] == pytest.approx((1, 1.2))
