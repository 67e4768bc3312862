"""`oddic status`"""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import suppress
from typing import TYPE_CHECKING

from oddic_ros.cli import options
from oddic_ros.cli.console import print_table
from oddic_ros.cli.operator import operate
from oddic_ros.errors import listing, warn
from oddic_ros.motion.pose_monitor import shown
from oddic_ros.plugins.registry import UnknownNameError
from oddic_ros.scenario.fingerprint import differences, fingerprint, with_behaviour_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import show

if TYPE_CHECKING:
    from oddic_ros.nodes.operator.operator_node import Operator, Sighting


def add_arguments(parser: ArgumentParser) -> None:
    options.add_operator(parser)
    parser.add_argument("--watch", action="store_true", help="show it every second, until Ctrl-C")


def execute(arguments: Namespace) -> None:
    source, is_whole = options.source_from(arguments), True
    try:
        scenario = options.announced(source.scenario({}))
    except UnknownNameError as error:
        warn(f"{error}. So this file's rule and liars are not compared with the robots'")
        scenario, is_whole = source.without_behaviour().scenario({}), False
    operate(scenario, arguments, lambda operator: _report(operator, scenario, is_whole, arguments))


def _report(operator: "Operator", scenario: Scenario, is_whole: bool, arguments: Namespace) -> None:
    operator.listen_to_everything()
    if not arguments.watch:
        operator.wait(arguments.wait, operator.has_heard_everything, renews=True)
        _show(operator, scenario, is_whole)
    with suppress(KeyboardInterrupt):
        while arguments.watch:
            operator.wait(1.0)
            print("\x1b[H\x1b[J" if sys.stdout.isatty() else "\n", end="")
            _show(operator, scenario, is_whole)


def _show(operator: "Operator", scenario: Scenario, is_whole: bool) -> None:
    robots, moves = operator.robots, scenario.motion is not None
    headings = ["robot", "found", "round", "value", "hears", *(["pose", "wheels"] if moves else [])]
    print_table(headings, ([name, *_cells(each)][: len(headings)] for name, each in robots.items()))
    notes = [f"{name}: {note}" for name, each in robots.items() for note in _problems(each)]
    if missing := [name for name, each in robots.items() if not each.is_found]:
        notes.append(
            f"Not found: {listing(missing, most=200)}. Start them, or check the ROS environment "
            "and --namespace"
        )
    notes += _disagreements(operator, fingerprint(scenario), is_whole)
    print("".join(f"\n{note}." for note in notes), end="\n" if notes else "", flush=True)


def _cells(robot: "Sighting") -> list[str]:
    state, report, driver = robot.state, robot.report, robot.driver
    hears = f"{report.get('neighbours_present')} of {report.get('neighbours_configured')}"
    wheels = "halted" if driver and driver.halt else "free"
    pose = robot.pose if robot.is_fresh("pose") else None
    if driver and driver.is_located and robot.is_fresh("driver"):
        pose = driver.pose
    if report.get("stale") == "True":
        state = None
    return [
        "yes" if robot.is_found else "no",
        str(state.round) if state else "-",
        show(state.value) if state else "-",
        hears if robot.is_fresh("report") else "-",
        shown(pose) if pose else "-",
        wheels if driver and robot.is_fresh("driver") else "no driver",
    ]


def _problems(robot: "Sighting") -> list[str]:
    found = []
    if robot.driver and robot.driver.halt and robot.is_fresh("driver"):
        found.append(f"halted: {robot.driver.reason}")
    elif robot.locator and robot.locator.problem:
        found.append(robot.locator.problem)
    if robot.is_fresh("report") and robot.report["message"] != "ok":
        found.append(robot.report["message"])
    if robot.is_fresh("reading") and robot.reading != "ok":
        found.append(robot.reading)
    return found


def _disagreements(operator: "Operator", own: str, is_whole: bool) -> list[str]:
    prints = {name: each.fingerprint for name, each in operator.robots.items() if each.fingerprint}
    counts = Counter(prints.values())
    usual = max([own, *counts], key=counts.__getitem__)
    own = own if is_whole else with_behaviour_of(usual, own)
    notes = [
        f"{name}'s scenario differs from the rest, in {listing(differences(usual, other))}"
        for name, other in prints.items()
        if other != usual
    ]
    if usual != own:
        notes.append(f"This file differs from the robots', in {listing(differences(usual, own))}")
    return notes
