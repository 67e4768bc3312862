"""The pose in the bytes of a nav_msgs/Odometry.

Every driver hears every robot, and building each message object would take most of a core.
"""

import math
import struct

from oddic_ros.motion.geometry import Odometry, Pose

ODOMETRY_TYPE = "nav_msgs/msg/Odometry"
_FURTHEST = 1e9
_ENCODING_BYTES = 4


def read_odometry(raw: bytes) -> Odometry | None:
    """None if the message is damaged, or its pose is no pose."""
    order, body = "<" if raw[1:2] == b"\x01" else ">", raw[_ENCODING_BYTES:]
    try:
        seconds, nanoseconds, frame_length = struct.unpack_from(f"{order}iII", body)
        frame = body[12 : 11 + frame_length].decode(errors="replace")
        child_at = _aligned(12 + frame_length, 4)
        (child_length,) = struct.unpack_from(f"{order}I", body, child_at)
        pose_at = _aligned(child_at + 4 + child_length, 8)
        x, y, _, qx, qy, qz, qw = struct.unpack_from(f"{order}7d", body, pose_at)
    except struct.error:
        return None
    size = math.hypot(qx, qy, qz, qw)
    if not (abs(x) < _FURTHEST and abs(y) < _FURTHEST and 0.5 < size < 2):
        return None
    yaw = math.atan2(2 * (qw * qz + qx * qy), qw * qw + qx * qx - qy * qy - qz * qz)
    return Odometry(seconds + nanoseconds / 1e9, frame, Pose(x, y, yaw))


def _aligned(offset: int, size: int) -> int:
    return -(-offset // size) * size
