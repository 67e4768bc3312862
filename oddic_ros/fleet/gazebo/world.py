"""A self-contained Gazebo world: a floor, and robots the size of a TurtleBot3 Burger."""

from collections.abc import Collection, Mapping
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from oddic_ros.errors import BadInputError
from oddic_ros.fleet.gazebo.versions import Dialect, bridge_text, model_topic
from oddic_ros.motion.settings import CONTROL_PERIOD, Driving
from oddic_ros.report.colours import COMPLIANT, MARKED, as_fractions
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion

WORLD = "world.sdf"
BRIDGE = "bridge.yaml"
# Every node hears /clock once a step, so a finer step costs far more than the physics.
_STEP = 0.005
_TRACK = 0.160
_WHEEL_RADIUS = 0.033
_BODY_RADIUS = 0.07
_BODY_HEIGHT = 0.16
_CASTER_RADIUS = 0.01


def gazebo_files(
    scenario: Scenario, namespace: str, dialect: Dialect, external: Collection[str] = ()
) -> dict[str, str]:
    """The text of the world and of its bridge. `external` robots have bodies of their own."""
    if (motion := scenario.motion) is None:
        raise BadInputError(
            f"{scenario.name}: has no motion section, so nothing to drive; "
            "add one, or try the shipped scenario formation"
        )
    colours = {
        name: MARKED if name in scenario.disruptors else COMPLIANT
        for name in scenario.robots
        if name not in external
    }
    for name in colours:
        if name == "world" or (name.startswith("__") and name.endswith("__")):
            raise BadInputError(
                f"{scenario.name}: SDF reserves the name {name!r}; rename the robot"
            )
    return {
        WORLD: _world_text(motion, colours, dialect),
        BRIDGE: bridge_text(motion, colours, namespace, dialect),
    }


def _world_text(motion: Motion, colours: Mapping[str, str], dialect: Dialect) -> str:
    sdf = Element("sdf", version="1.8")
    world = SubElement(sdf, "world", name="oddic")
    _add(
        world,
        "physics",
        {"max_step_size": _STEP, "real_time_factor": 1},
        name="main",
        type="ignored",
    )
    for system in ("Physics", "UserCommands", "SceneBroadcaster"):
        _add(world, "plugin", {}, **dialect.plugin(system))
    # No robot's name can hold a hyphen, so none can clash with these.
    sunlight = {"diffuse": (0.9, 0.9, 0.9, 1), "direction": (-0.4, 0.2, -0.9)}
    _add(world, "light", sunlight, name="the-sun", type="directional")
    floor = _add(
        _add(world, "model", {"static": "true"}, name="the-floor"), "link", {}, name="floor"
    )
    _add_shape(floor, "floor", {"plane": {"normal": (0, 0, 1), "size": (200, 200)}}, "#d9d9d9")
    for name, colour in colours.items():
        x, y, yaw = motion.poses[name]
        model = _add(world, "model", {"pose": (x, y, 0, 0, 0, yaw)}, name=name)
        _add_body(model, colour)
        _add_drive(model, name, motion.driving, dialect)
    ElementTree.indent(sdf)
    return '<?xml version="1.0"?>\n' + ElementTree.tostring(sdf, encoding="unicode") + "\n"


def _add_body(model: Element, colour: str) -> None:
    # The mass sits low and over the axle, so that the wheels carry it and the robot cannot tip.
    base = _add(model, "link", {"inertial": _inertial(0.9, 0.003, height=0.04)}, name="base_link")
    barrel = {"cylinder": {"radius": _BODY_RADIUS, "length": _BODY_HEIGHT}}
    _add_shape(base, "body", barrel, colour, at=(0, 0, 0.02 + _BODY_HEIGHT / 2))
    for name, x in (("front_caster", 0.06), ("back_caster", -0.06)):
        ball = {"sphere": {"radius": _CASTER_RADIUS}}
        _add_shape(base, name, ball, "#ffffff", at=(x, 0, _CASTER_RADIUS + 0.0005), friction=0)
    for side, y in (("left", _TRACK / 2), ("right", -_TRACK / 2)):
        content = {"pose": (0, y, _WHEEL_RADIUS, 0, 0, 0), "inertial": _inertial(0.05, 3e-5)}
        wheel = _add(model, "link", content, name=f"{side}_wheel")
        # A cylinder's broad contact makes the robot turn further than its odometry says.
        _add_shape(wheel, "tyre", {"sphere": {"radius": _WHEEL_RADIUS}}, "#222222")
        joint = {"parent": "base_link", "child": f"{side}_wheel", "axis": {"xyz": (0, 1, 0)}}
        _add(model, "joint", joint, name=f"{side}_axle", type="revolute")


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
    _add(model, "plugin", drive, **dialect.plugin("DiffDrive"))
    if not counts_from_start:
        true_pose = {
            "odom_frame": "map",
            "robot_base_frame": f"{name}/base_link",
            "odom_topic": model_topic(name, "odometry"),
            "odom_publish_frequency": rate,
        }
        _add(model, "plugin", true_pose, **dialect.plugin("OdometryPublisher"))


def _add_shape(
    link: Element,
    name: str,
    geometry: Mapping[str, Any],
    colour: str,
    *,
    at: tuple[float, float, float] = (0, 0, 0),
    friction: float = 1,
) -> None:
    placed = {"pose": (*at, 0, 0, 0), "geometry": geometry}
    surface = {"friction": {"ode": {"mu": friction, "mu2": friction}}}
    paint = (*(round(share, 3) for share in as_fractions(colour)), 1)
    _add(link, "collision", {**placed, "surface": surface}, name=f"{name}_collision")
    _add(link, "visual", {**placed, "material": {"ambient": paint, "diffuse": paint}}, name=name)


def _inertial(mass: float, moment: float, height: float = 0) -> dict[str, Any]:
    inertia = {"ixx": moment, "iyy": moment, "izz": moment}
    return {"pose": (0, 0, height, 0, 0, 0), "mass": mass, "inertia": inertia}


def _add(parent: Element, tag: str, content: Any, /, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    if isinstance(content, Mapping):
        for child, inner in content.items():
            _add(element, child, inner)
    else:
        element.text = " ".join(map(str, content)) if isinstance(content, tuple) else str(content)
    return element
