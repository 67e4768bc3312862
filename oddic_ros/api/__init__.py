"""The Python interface, which needs no ROS. docs/python.md describes it.

Only the names in `__all__` are public; every other module may change in any release.
Plug-ins import this on a robot, so it loads no plotting, bag or solver library.
"""

from oddic_ros.api.running import analyse, load_scenario, run, simulate
from oddic_ros.api.stepping import Participant, Stepper, total_difference
from oddic_ros.api.studying import attack, check, sweep
from oddic_ros.consensus.registry import register_liar, register_rule
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.timing import Timing

__all__ = [
    "BadInputError",
    "Participant",
    "Rule",
    "Stepper",
    "Timing",
    "analyse",
    "attack",
    "check",
    "load_scenario",
    "register_liar",
    "register_rule",
    "run",
    "simulate",
    "sweep",
    "total_difference",
]
