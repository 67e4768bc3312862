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
    try:
        order, body, stamp, frame, end = read_header(raw)
        if kind in (ODOMETRY_TYPE, TRANSFORM_TYPE):
            (child_frame_length,) = struct.unpack_from(f"{order}I", body, aligned(end, 4))
            end = aligned(end, 4) + 4 + child_frame_length
        x, y, _, qx, qy, qz, qw = struct.unpack_from(f"{order}7d", body, aligned(end, 8))
    except struct.error:
        return None
    size = math.hypot(qx, qy, qz, qw)
    if not (abs(x) < _FURTHEST and abs(y) < _FURTHEST and 0.5 < size < 2):
        return None
    return Reading(stamp, frame, Pose(x, y, yaw_of(qx, qy, qz, qw)))


def read_header(raw: bytes) -> tuple[str, memoryview, float, str, int]:
    """The byte order, the body, its stamp and frame, and where in the body the header ends."""
    order, body = "<" if raw[1:2] == b"\x01" else ">", memoryview(raw)[_ENCODING_BYTES:]
    seconds, nanoseconds, length = struct.unpack_from(f"{order}iII", body)
    frame = str(body[12 : 11 + length], errors="replace")
    return order, body, seconds + nanoseconds / 1e9, frame, 12 + length


def aligned(offset: int, size: int) -> int:
    return -(-offset // size) * size
