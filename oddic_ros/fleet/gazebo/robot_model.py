"""A Gazebo model the size of a TurtleBot3 Burger, with a lidar if the robot has a scan."""

import math
from typing import Any
from xml.etree.ElementTree import Element

from oddic_ros.fleet.gazebo.sdf import add, add_shape
from oddic_ros.fleet.gazebo.versions import Dialect, model_topic
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.simulated import LidarFlaws

_TRACK = 0.160
_WHEEL_RADIUS = 0.033
_BODY_RADIUS = 0.07
_BODY_HEIGHT = 0.16
_CASTER_RADIUS = 0.01
# Below the top of the body, so that the robots see each other.
_LIDAR_HEIGHT = 0.15


def add_robot(world: Element, motion: Motion, name: str, colour: str, dialect: Dialect) -> None:
    (x, y, yaw), topics = motion.poses[name], motion.topics[name]
    model = add(world, "model", {"pose": (x, y, 0, 0, 0, yaw)}, name=name)
    base = _add_body(model, colour)
    _add_drive(model, name, motion.driving, dialect)
    if topics.scan:
        _add_lidar(
            base, name, Pose(*topics.scan_pose or ()), motion.rehearsal.lidar or LidarFlaws()
        )


def _add_body(model: Element, colour: str) -> Element:
    # The mass sits low and over the axle, so that the wheels carry it and the robot cannot tip.
    base = add(model, "link", {"inertial": _inertial(0.9, 0.003, height=0.04)}, name="base_link")
    barrel = {"cylinder": {"radius": _BODY_RADIUS, "length": _BODY_HEIGHT}}
    add_shape(base, "body", barrel, colour, at=(0, 0, 0.02 + _BODY_HEIGHT / 2))
    for name, x in (("front_caster", 0.06), ("back_caster", -0.06)):
        ball = {"sphere": {"radius": _CASTER_RADIUS}}
        add_shape(base, name, ball, "#ffffff", at=(x, 0, _CASTER_RADIUS + 0.0005), friction=0)
    for side, y in (("left", _TRACK / 2), ("right", -_TRACK / 2)):
        content = {"pose": (0, y, _WHEEL_RADIUS, 0, 0, 0), "inertial": _inertial(0.05, 3e-5)}
        wheel = add(model, "link", content, name=f"{side}_wheel")
        # A cylinder's broad contact makes the robot turn further than its odometry says.
        add_shape(wheel, "tyre", {"sphere": {"radius": _WHEEL_RADIUS}}, "#222222")
        joint = {"parent": "base_link", "child": f"{side}_wheel", "axis": {"xyz": (0, 1, 0)}}
        add(model, "joint", joint, name=f"{side}_axle", type="revolute")
    return base


def _add_drive(model: Element, name: str, driving: Driving, dialect: Dialect) -> None:
    counts_from_start = driving.odometry == "start"
    rate = round(1 / CONTROL_PERIOD)
    drive = {
        "left_joint": "left_axle",
        "right_joint": "right_axle",
        "wheel_separation": _TRACK,
        "wheel_radius": _WHEEL_RADIUS,
        "topic": model_topic(name, "cmd_vel"),
        "odom_topic": model_topic(name, "odometry" if counts_from_start else "wheel_odometry"),
        "odom_publish_frequency": rate,
    }
    add(model, "plugin", drive, **dialect.plugin("DiffDrive"))
    if not counts_from_start:
        true_pose = {
            "odom_frame": "map",
            "robot_base_frame": f"{name}/base_link",
            "odom_topic": model_topic(name, "odometry"),
            "odom_publish_frequency": rate,
        }
        add(model, "plugin", true_pose, **dialect.plugin("OdometryPublisher"))


def _add_lidar(base: Element, name: str, mount: Pose, lidar: LidarFlaws) -> None:
    view = min(lidar.view or math.tau, math.tau * (1 - 1 / lidar.beams))
    beams = {"samples": lidar.beams, "min_angle": -view / 2, "max_angle": view / 2}
    sensor = {
        "pose": (mount.x, mount.y, _LIDAR_HEIGHT, 0, 0, mount.yaw),
        "topic": model_topic(name, "scan"),
        "update_rate": lidar.rate,
        "always_on": "true",
        "lidar": {
            "scan": {"horizontal": beams},
            "range": {"min": lidar.range_min, "max": lidar.range_max},
            **({"noise": {"type": "gaussian", "stddev": lidar.noise}} if lidar.noise else {}),
        },
    }
    add(base, "sensor", sensor, name="lidar", type="gpu_lidar")


def _inertial(mass: float, moment: float, height: float = 0) -> dict[str, Any]:
    inertia = {"ixx": moment, "iyy": moment, "izz": moment}
    return {"pose": (0, 0, height, 0, 0, 0), "mass": mass, "inertia": inertia}
