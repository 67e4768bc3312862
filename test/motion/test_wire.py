import math

import pytest
from support.bags import odometry_bytes

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.wire import read_odometry


@pytest.mark.parametrize("little_endian", [True, False])
def test_odometry_is_read_whatever_the_lengths_of_its_names(little_endian):
    for length in range(10):
        raw = odometry_bytes(2.5, (1, -2, 3), "o" * length, "b" * (length // 2), little_endian)
        time, frame, pose = read_odometry(raw)
        assert (time, frame, pose) == (2.5, "o" * length, pytest.approx((1, -2, 3)))


def test_damaged_odometry_is_no_pose():
    assert read_odometry(odometry_bytes(0, (math.nan, 0, 0))) is None
    assert read_odometry(odometry_bytes(0, (0, 0, math.nan))) is None
    assert read_odometry(odometry_bytes(0, (0, 0, 0))[:40]) is None


@pytest.mark.parametrize(
    ("frame", "setting", "expected"),
    [
        ("r1/odom", "auto", (5, 6)),
        ("map", "auto", (1, 0)),
        ("map", "start", (5, 6)),
        ("vicon", "shared", (1, 0)),
    ],
)
def test_odometry_counts_from_the_start_unless_its_frame_is_shared(frame, setting, expected):
    odometry = read_odometry(odometry_bytes(0, (1, 0, 0), frame))
    assert odometry.in_shared_frame(Pose(5, 5, math.pi / 2), setting)[:2] == pytest.approx(expected)
