"""`oddic stop`"""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from oddic_ros.cli import options
from oddic_ros.cli.operator import operate
from oddic_ros.errors import BadInputError, RunError, listing
from oddic_ros.motion.status import Halt
from oddic_ros.motion.stops import Stop
from oddic_ros.scenario.members import require_member

if TYPE_CHECKING:
    from oddic_ros.nodes.operator.operator_node import Operator

# For a last message to be delivered, or a status to follow an order.
_SECONDS_TO_LINGER = 0.3
_UNREACHED = "check that each runs, and the ROS environment and --namespace"
_STOPPED_AGAIN = "a stop was given after this release, or is still being sent"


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
    options.tell_of_files(scenario)
    if scenario.motion is None:
        raise BadInputError(f"{scenario.name}: has no motion section, so no wheels to stop")
    for name in arguments.robot or ():
        require_member(scenario, name)
    robots = list(dict.fromkeys(arguments.robot or scenario.robots))
    work = partial(_release if arguments.release else _stop, robots=robots, arguments=arguments)
    operate(scenario, arguments, work, is_urgent=not arguments.release)


def _stop(operator: "Operator", robots: list[str], arguments: Namespace) -> None:
    if not arguments.robot:
        # For the user's own nodes, and for drivers to pass on to those out of our reach.
        press = operator.fleet_button()
        operator.repeat(lambda: press(True))
    order = f"stop {operator.mark}"
    operator.order(robots, arguments.wait, lambda n: None if operator.has_confirmed(n) else order)

    def is_stopped(name: str) -> bool:
        # On a busy computer, a robot's word may be old by the time that the last has answered.
        is_old = operator.has_confirmed(name) and not operator.robots[name].is_fresh("driver")
        return is_old or operator.halt_of(name) is Halt.EMERGENCY

    if stopped := list(filter(is_stopped, robots)):
        print(f"Stopped: {_all(stopped)}.")
    if failed := [name for name in robots if name not in stopped]:
        raise RunError(f"no confirmation, and may be moving: {_all(failed)}; {_UNREACHED}")


def _release(operator: "Operator", robots: list[str], arguments: Namespace) -> None:
    """Each order names the presses that came before the command, so a late one lifts no other."""

    def later_stops(name: str) -> list[Stop]:
        return [s for s, (_, at) in operator.presses(name).items() if at >= arguments.given_at]

    def is_overtaken() -> bool:
        return any(Stop.FLEET in later_stops(name) for name in operator.robots)

    def next_order(name: str) -> str | None:
        presses = operator.presses(name).values()
        earlier = [token for token, at in presses if at < arguments.given_at]
        if operator.has_confirmed(name) and (is_overtaken() or not earlier):
            return None
        if not operator.robots[name].is_fresh("driver"):
            return ""
        if is_overtaken():
            # Its stop may not have reached this robot yet.
            return f"lift {operator.mark}"
        return " ".join(["lift" if presses else "overrule", operator.mark, *earlier])

    press = None if arguments.robot else operator.fleet_button()
    operator.order(robots, arguments.wait, next_order)
    operator.wait(_SECONDS_TO_LINGER)
    confirmed = [name for name in robots if operator.has_confirmed(name)]
    released = [name for name in confirmed if operator.halt_of(name) is not Halt.EMERGENCY]
    if press and released and released == confirmed:
        press(False)
        operator.wait(_SECONDS_TO_LINGER)
    if released:
        print(f"Released: {_all(released)}.")
    for name in confirmed:
        if (driver := operator.robots[name].driver) and driver.halt:
            print(f"{name} is still halted: {driver.reason}.")
    stopped_again = [
        n for n in confirmed if n not in released and (later_stops(n) or is_overtaken())
    ]
    others = [name for name in robots if name not in (*released, *stopped_again)]
    causes = ((stopped_again, _STOPPED_AGAIN), (others, _UNREACHED))
    if failures := [f"not released: {_all(names)}; {cause}" for names, cause in causes if names]:
        raise RunError(". ".join(failures))


def _all(robots: list[str]) -> str:
    return listing(robots, most=200)
