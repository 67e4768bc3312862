"""`oddic stop`"""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from oddic_ros.cli import options
from oddic_ros.cli.status import operator_for
from oddic_ros.errors import BadInputError, RunError, listing
from oddic_ros.motion.status import Halt
from oddic_ros.scenario.members import require_member

if TYPE_CHECKING:
    from oddic_ros.nodes.operating import Operator

# For a last message to be delivered, or a status to follow an order.
_SECONDS_TO_LINGER = 0.3


def add_arguments(parser: ArgumentParser) -> None:
    options.add_operator(parser)
    parser.add_argument(
        "--release",
        action="store_true",
        help="lift the stops; a robot with none then overrules its doubts about poses",
    )
    parser.add_argument(
        "--robot", action="append", metavar="NAME", help="only this robot; may be repeated"
    )


def execute(arguments: Namespace) -> None:
    scenario = options.source_from(arguments).without_behaviour().scenario({})
    options.tell_of_graph_file(scenario)
    if scenario.motion is None:
        raise BadInputError(f"{scenario.name}: has no motion section, so no wheels to stop")
    for name in arguments.robot or ():
        require_member(scenario, name)
    robots = list(dict.fromkeys(arguments.robot or scenario.robots))
    with operator_for(scenario, arguments) as operator:
        act = _release if arguments.release else _stop
        failed = act(operator, robots, arguments.wait, is_fleet=not arguments.robot)
    if failed:
        danger = "not released" if arguments.release else "no confirmation, and may be moving"
        raise RunError(
            f"{danger}: {listing(failed, most=200)}; check that each runs, and the ROS environment "
            "and --namespace"
        )


def _stop(operator: "Operator", robots: list[str], seconds: float, *, is_fleet: bool) -> list[str]:
    if is_fleet:
        # For the user's own nodes, and for drivers to pass on to those out of our reach.
        press = operator.fleet_button()
        operator.repeat(lambda: press(True))
    operator.order("stop", robots, seconds)
    stopped = [name for name in robots if operator.halt_of(name) is Halt.EMERGENCY]
    if stopped:
        print(f"Stopped: {listing(stopped, most=200)}.")
    return [name for name in robots if name not in stopped]


def _release(
    operator: "Operator", robots: list[str], seconds: float, *, is_fleet: bool
) -> list[str]:
    press = operator.fleet_button() if is_fleet else None
    confirmed = operator.order("release", robots, seconds)
    operator.wait(_SECONDS_TO_LINGER)
    released = [name for name in confirmed if operator.halt_of(name) is not Halt.EMERGENCY]
    if press and released and released == confirmed:
        press(False)
        operator.wait(_SECONDS_TO_LINGER)
    if released:
        print(f"Released: {listing(released, most=200)}.")
    for name in confirmed:
        if (driver := operator.robots[name].driver) and driver.halt:
            print(f"{name} is still halted: {driver.reason}.")
    return [name for name in robots if name not in released]
