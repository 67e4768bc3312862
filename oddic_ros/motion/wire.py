"""The pose in the bytes of a message of one of the `POSE_TYPES`.

Every driver hears every robot, and building each message object would take most of a core.
"""

import math
import struct

from oddic_ros.motion.geometry import Pose, Reading, yaw_of

ODOMETRY_TYPE = "nav_msgs/msg/Odometry"
POSE_TYPE = "geometry_msgs/msg/PoseStamped"
MAP_POSE_TYPE = "geometry_msgs/msg/PoseWithCovarianceStamped"
TRANSFORM_TYPE = "geometry_msgs/msg/TransformStamped"
POSE_TYPES = (ODOMETRY_TYPE, POSE_TYPE, MAP_POSE_TYPE, TRANSFORM_TYPE)
_FURTHEST = 1e9
_ENCODING_BYTES = 4


def read_pose(kind: str, raw: bytes) -> Reading | None:
    """None if the message is damaged, or its pose is no pose."""
    order, body = "<" if raw[1:2] == b"\x01" else ">", raw[_ENCODING_BYTES:]
    try:
        seconds, nanoseconds, frame_length = struct.unpack_from(f"{order}iII", body)
        frame, end = body[12 : 11 + frame_length].decode(errors="replace"), 12 + frame_length
        if kind in (ODOMETRY_TYPE, TRANSFORM_TYPE):
            (child_frame_length,) = struct.unpack_from(f"{order}I", body, _aligned(end, 4))
            end = _aligned(end, 4) + 4 + child_frame_length
        x, y, _, qx, qy, qz, qw = struct.unpack_from(f"{order}7d", body, _aligned(end, 8))
    except struct.error:
        return None
    size = math.hypot(qx, qy, qz, qw)
    if not (abs(x) < _FURTHEST and abs(y) < _FURTHEST and 0.5 < size < 2):
        return None
    return Reading(seconds + nanoseconds / 1e9, frame, Pose(x, y, yaw_of(qx, qy, qz, qw)))


def _aligned(offset: int, size: int) -> int:
    return -(-offset // size) * size
