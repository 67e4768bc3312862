"""A self-contained Gazebo world: a floor, the robots and the obstacles."""

import cmath
from collections.abc import Collection, Mapping
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from oddic_ros.errors import BadInputError
from oddic_ros.fleet.gazebo.robot_model import add_robot
from oddic_ros.fleet.gazebo.sdf import add, add_shape
from oddic_ros.fleet.gazebo.versions import Dialect, bridge_text
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.report.colours import COMPLIANT, MARKED, of_obstacle
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion

WORLD = "world.sdf"
BRIDGE = "bridge.yaml"
# Every node hears /clock once a step, so a finer step costs far more than the physics.
_STEP = 0.005
_OBSTACLE_HEIGHT = 0.3
_WALL = 0.004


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


def has_lidars(motion: Motion, robots: Collection[str]) -> bool:
    return any(motion.topics[name].scan for name in robots)


def left_out(scenario: Scenario) -> list[str]:
    """A warning of each obstacle that the world lacks."""
    obstacles = scenario.motion.every_obstacle if scenario.motion else ()
    return [
        f"{each.title} moves, so Gazebo's world leaves it out" for each in obstacles if each.moves
    ]


def as_in_gazebo(scenario: Scenario, *, is_generated: bool) -> Scenario:
    """Contact must not be judged with simulated obstacles that are not in the world."""
    if not ((motion := scenario.motion) and (obstacles := motion.rehearsal.obstacles)):
        return scenario
    present = tuple(each for each in obstacles if is_generated and not each.moves)
    rehearsal = replace(motion.rehearsal, obstacles=present or None)
    return replace(scenario, motion=replace(motion, rehearsal=rehearsal))


def _world_text(motion: Motion, colours: Mapping[str, str], dialect: Dialect) -> str:
    sdf = Element("sdf", version="1.8")
    world = SubElement(sdf, "world", name="oddic")
    add(
        world,
        "physics",
        {"max_step_size": _STEP, "real_time_factor": 1},
        name="main",
        type="ignored",
    )
    for system in ("Physics", "UserCommands", "SceneBroadcaster"):
        add(world, "plugin", {}, **dialect.plugin(system))
    # It needs a graphics driver, so a world without lidars does without it.
    if has_lidars(motion, colours):
        add(world, "plugin", {"render_engine": "ogre2"}, **dialect.plugin("Sensors"))
    # No robot's name can hold a hyphen, so none can clash with these.
    sunlight = {"diffuse": (0.9, 0.9, 0.9, 1), "direction": (-0.4, 0.2, -0.9)}
    add(world, "light", sunlight, name="the-sun", type="directional")
    floor = add(add(world, "model", {"static": "true"}, name="the-floor"), "link", {}, name="floor")
    add_shape(floor, "floor", {"plane": {"normal": (0, 0, 1), "size": (200, 200)}}, "#d9d9d9")
    for name, colour in colours.items():
        add_robot(world, motion, name, colour, dialect)
    for number, obstacle in enumerate(motion.every_obstacle):
        if not obstacle.moves:
            _add_obstacle(world, obstacle, f"obstacle-{number + 1}")
    ElementTree.indent(sdf)
    return '<?xml version="1.0"?>\n' + ElementTree.tostring(sdf, encoding="unicode") + "\n"


def _add_obstacle(world: Element, obstacle: Obstacle, name: str) -> None:
    """A polygon is a wall along each edge, as Gazebo's physics has no prism."""
    link = add(add(world, "model", {"static": "true"}, name=name), "link", {}, name="obstacle")
    colour, middle = of_obstacle(is_known=obstacle.is_known), _OBSTACLE_HEIGHT / 2
    if obstacle.circle:
        x, y, radius = obstacle.circle
        cylinder = {"cylinder": {"radius": radius, "length": _OBSTACLE_HEIGHT}}
        add_shape(link, "circle", cylinder, colour, at=(x, y, middle))
    sides = zip(obstacle.corners.tolist(), obstacle.edges.tolist(), strict=True)
    for number, (corner, edge) in enumerate(sides):
        if edge:
            box, at = {"box": {"size": (abs(edge), _WALL, _OBSTACLE_HEIGHT)}}, corner + edge / 2
            add_shape(
                link,
                f"edge_{number}",
                box,
                colour,
                at=(at.real, at.imag, middle),
                yaw=cmath.phase(edge),
            )
