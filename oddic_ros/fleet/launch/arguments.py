"""The arguments of each launch file."""

from collections.abc import Mapping

from oddic_ros.fleet.overrides import OVERRIDES
from oddic_ros.plugins import files

# For each argument, its default (None if it must be given) and its description.
Arguments = Mapping[str, tuple[str | None, str]]

_SCENARIO = "A scenario file, or the name of a shipped one."
_ANY_LAUNCH: Arguments = {
    **{name: ("", description) for name, (_, description) in OVERRIDES.items()},
    "plugins": ("", files.DESCRIPTION),
    "namespace": ("", "A namespace for the whole fleet."),
    "record": ("false", "Record the states and odometry to a bag in the output folder."),
    "out": ("", "The output folder. Default: a new one in oddic_results/."),
    "overwrite": ("false", "Replace earlier results in that folder."),
}
_ANY_FLEET: Arguments = {
    **_ANY_LAUNCH,
    "external": ("", "Robots, with commas between, that run elsewhere and are not started here."),
    "processes": ("", "How many processes host the robots. Default: by the size of the fleet."),
    "rviz": ("false", "Show robots that move in RViz."),
}
_SIM_TIME: Arguments = {"use_sim_time": ("false", "Follow /clock.")}

CONSENSUS: Arguments = {
    "scenario": ("paper_seven", _SCENARIO),
    **_ANY_FLEET,
    **_SIM_TIME,
    "speed": ("1.0", "For robots that move: simulated seconds in a real one, at most."),
}
ROBOT: Arguments = {
    "scenario": (None, _SCENARIO),
    "robot": (None, "This robot's name in the scenario."),
    **_ANY_LAUNCH,
    **_SIM_TIME,
}
GAZEBO: Arguments = {
    "scenario": ("formation", _SCENARIO),
    **_ANY_FLEET,
    "headless": ("false", "Run Gazebo's server without its window."),
    "world": (
        "",
        "A world of your own, with a model for each robot, in place of the generated one.",
    ),
    "gazebo": (
        "true",
        "Start Gazebo. False uses one that is running, with robots that you spawned.",
    ),
    "bridge": ("true", "Start the bridge. False if you bridge /clock and the robots yourself."),
}
EVERY_NAME = {*CONSENSUS, *ROBOT, *GAZEBO}
