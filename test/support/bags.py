"""Bags for tests, written by the `rosbags` library."""

import math
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("rosbags", reason="rosbags is not installed")

from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from oddic_ros.api import simulate
from oddic_ros.simulation.stream import stream

STORE = get_typestore(Stores.ROS2_HUMBLE)
ARRAY = "std_msgs/msg/Float64MultiArray"
STRING = "std_msgs/msg/String"
ODOMETRY = "nav_msgs/msg/Odometry"
POSE = "geometry_msgs/msg/PoseStamped"
MAP_POSE = "geometry_msgs/msg/PoseWithCovarianceStamped"
TRANSFORM = "geometry_msgs/msg/TransformStamped"


def make(kind, *fields):
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def array_bytes(data, label=None, little_endian=True):
    dimensions = [make("std_msgs/MultiArrayDimension", label, 1, 1)] if label else []
    layout = make("std_msgs/MultiArrayLayout", dimensions, 0)
    message = make("std_msgs/Float64MultiArray", layout, np.array(data, dtype=float))
    return bytes(STORE.serialize_cdr(message, ARRAY, little_endian=little_endian))


def _header_and_pose(time, pose, frame):
    x, y, yaw = pose
    stamp = make("builtin_interfaces/Time", *divmod(round(time * 1e9), 10**9))
    turn = make("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))
    placed = make("geometry_msgs/Pose", make("geometry_msgs/Point", x, y, 0.0), turn)
    return make("std_msgs/Header", stamp, frame), placed


def pose_bytes(kind, time, pose, frame="map", little_endian=True):
    if kind == ODOMETRY:
        return odometry_bytes(time, pose, frame, little_endian=little_endian)
    header, placed = _header_and_pose(time, pose, frame)
    if kind == MAP_POSE:
        placed = make("geometry_msgs/PoseWithCovariance", placed, np.zeros(36))
    fields = [header, placed]
    if kind == TRANSFORM:
        shift = make("geometry_msgs/Vector3", placed.position.x, placed.position.y, 0.0)
        fields[1:] = ["base_link", make("geometry_msgs/Transform", shift, placed.orientation)]
    return bytes(STORE.serialize_cdr(STORE.types[kind](*fields), kind, little_endian=little_endian))


def odometry_bytes(time, pose, frame="odom", child="base_link", little_endian=True):
    header, placed = _header_and_pose(time, pose, frame)
    still = make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)
    message = make(
        "nav_msgs/Odometry",
        header,
        child,
        make("geometry_msgs/PoseWithCovariance", placed, np.zeros(36)),
        make(
            "geometry_msgs/TwistWithCovariance",
            make("geometry_msgs/Twist", still, still),
            np.zeros(36),
        ),
    )
    return bytes(STORE.serialize_cdr(message, ODOMETRY, little_endian=little_endian))


def messages_of(scenario, namespace=""):
    """The (topic, type, bytes) of every state of a simulated run, in order."""
    return [
        (f"{namespace}/{name}/state", ARRAY, array_bytes([number, *value]))
        for number, values in enumerate(simulate(scenario))
        for name, value in zip(scenario.robots, values, strict=True)
        if not np.isnan(value).any()
    ]


def stages_of(scenario):
    """The same for the stages of a fleet that tracks."""
    return [
        (f"/{name}/stages", ARRAY, array_bytes([number, *row]))
        for block in stream(scenario)
        for number, rows in zip(block.rounds, block.states, strict=True)
        for name, row in zip(scenario.robots, rows, strict=True)
        if not np.isnan(row[0])
    ]


def write_bag(folder, messages, storage="MCAP", compression="NONE"):
    writer = Writer(folder, version=8, storage_plugin=StoragePlugin[storage])
    writer.set_compression(CompressionMode[compression], CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for number, (topic, kind, raw) in enumerate(messages):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=STORE)
            writer.write(connections[topic], 1_700_000_000 * 10**9 + number * 10**7, raw)
    return Path(folder)


def string_bytes(text):
    return bytes(STORE.serialize_cdr(make("std_msgs/String", text), STRING))
