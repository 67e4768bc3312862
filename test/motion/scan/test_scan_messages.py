import math
import random

import numpy as np
import pytest

from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.scan.message import Ages, Scan, read_scan
from oddic_ros.motion.scan.mount import StaticFrames
from oddic_ros.motion.scan.view import ScanFilter


def serialised(ranges=(1.0,) * 360, frame="laser", **fields):
    pytest.importorskip("rclpy")
    from rclpy.serialization import serialize_message
    from sensor_msgs.msg import LaserScan

    usual = {"angle_increment": math.tau / 360, "range_min": 0.125, "range_max": 3.5}
    message = LaserScan(ranges=ranges, **{**usual, **fields})
    message.header.frame_id, message.header.stamp.sec = frame, 7
    return serialize_message(message)


@pytest.mark.parametrize("frame", ["", "a", "ab", "abc", "r1/base_scan"])
def test_a_scan_is_read_from_the_bytes_that_ros_writes(frame):
    scan = read_scan(serialised([0.5, math.inf, 2.0], frame, angle_min=-0.25))
    assert (scan.time, scan.frame, scan.angle_min, scan.range_min) == (7, frame, -0.25, 0.125)
    assert scan.ranges.tolist() == [0.5, math.inf, 2.0]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"ranges": []}, "no beams"),
        ({"angle_increment": 0.0}, "0 rad apart"),
        ({"angle_increment": 1.0}, "1 rad apart"),
        ({"angle_min": math.nan}, "from nan rad"),
        ({"range_max": 0.0}, "ranges from 0.125 to 0"),
    ],
)
def test_a_scan_that_makes_no_sense_is_refused_with_the_cause(fields, cause):
    with pytest.raises(BadInputError, match=cause):
        read_scan(serialised(**fields))


def test_damaged_bytes_are_refused_or_give_a_view():
    sound, draw, refused = serialised(), random.Random(1), 0
    for _ in range(300):
        raw = bytearray(sound[: draw.choice([len(sound), len(sound), draw.randrange(len(sound))])])
        for _ in range(draw.randint(1, 40) if raw else 0):
            raw[draw.randrange(min(len(raw), draw.choice([60, 9999, 9999])))] = draw.randrange(256)
        try:
            scan = read_scan(bytes(raw))
        except BadInputError:
            refused += 1
        else:
            assert (ScanFilter(0.11).view(scan, Pose(), Pose(), 0, 0).ranges >= 0).all()
    assert 0 < refused < 300


@pytest.mark.parametrize("count", [90, 360, 500, 1081, 100_000])
@pytest.mark.parametrize(("first", "sense"), [(0, 1), (-math.pi, 1), (math.pi, -1)])
def test_any_one_beam_shows_in_the_view_at_its_bearing(count, first, sense):
    step = sense * math.tau / count
    for beam in random.Random(count).sample(range(count), 12):
        ranges = np.zeros(count, "f4")
        ranges[beam] = 1
        view = ScanFilter(0.11).view(Scan(0, "", first, step, 0.1, 9, ranges), Pose(), Pose(), 0, 0)
        points = view.points(np.flatnonzero(view.ranges < math.inf))
        errors = np.abs(points - np.exp(1j * (first + beam * step)))
        assert 0 < len(points) < 7
        assert errors.max() < max(abs(step), math.radians(1.5))


def test_a_robots_own_clock_is_learnt_from_its_poses():
    ages = Ages(latest_pose=1.0)
    assert ages.of_scan(95, 100) == 5
    assert ages.of_scan(160, 100) < 0
    assert ages.of_scan(0, 100) == 0
    assert ages.of_pose(160, 100) == 0
    assert ages.of_scan(159.75, 100) == 0.25


def test_the_mount_is_composed_from_static_transforms():
    frames = StaticFrames(None)
    frames.add("mast", "r1/laser", (0.1, 0, 0.2), (1, 0, 0, 0))
    assert frames.mount_of("r1/laser") is None
    frames.add("r1/base_link", "mast", (0.05, 0, 0), (0, 0, 1, 1))
    pose, is_upside_down = frames.mount_of("/r1/laser")
    assert pose == pytest.approx((0.05, 0.1, math.pi / 2))
    assert is_upside_down
    frames.add("a", "b", (0, 0, 0), (0, 0, 0, 1))
    frames.add("b", "a", (0, 0, 0), (0, 0, 0, 1))
    assert frames.mount_of("a") is None
