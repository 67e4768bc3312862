import math

import pytest
from support.bags import ODOMETRY, odometry_bytes, pose_bytes

from oddic_ros.motion.wire import POSE_TYPES, read_pose


@pytest.mark.parametrize("little_endian", [True, False])
def test_a_pose_is_read_whatever_the_lengths_of_its_names(little_endian):
    for length in range(10):
        raws = [
            (kind, pose_bytes(kind, 2.5, (1, -2, 3), "o" * length, little_endian))
            for kind in POSE_TYPES
        ]
        child = "b" * (length // 2)
        raws += [(ODOMETRY, odometry_bytes(2.5, (1, -2, 3), "o" * length, child, little_endian))]
        for kind, raw in raws:
            time, frame, pose = read_pose(kind, raw)
            assert (time, frame, pose) == (2.5, "o" * length, pytest.approx((1, -2, 3)))


@pytest.mark.parametrize("kind", POSE_TYPES)
def test_a_damaged_message_is_no_pose(kind):
    assert read_pose(kind, pose_bytes(kind, 0, (math.nan, 0, 0))) is None
    assert read_pose(kind, pose_bytes(kind, 0, (0, 0, math.nan))) is None
    assert read_pose(kind, pose_bytes(kind, 0, (0, 0, 0))[:40]) is None
