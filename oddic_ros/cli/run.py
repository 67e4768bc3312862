"""`oddic run`"""

import tempfile
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.cli.verdict import add_strict, print_verdict, require_pass
from oddic_ros.errors import RunError, warn
from oddic_ros.fleet import local_runs, loopback, runner
from oddic_ros.fleet.plan import MAX_PROCESSES, MAX_SPEED, RECORDER, Planner, limit_live_robots
from oddic_ros.installing import require_rclpy
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.folder import default_folder, prepare_folder
from oddic_ros.record.files.names import BAG, run_files
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.robot_names import with_robot_names
from oddic_ros.scenario.sections.robots import read_robots


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    add_strict(parser)
    about = "how many processes host the robots; default: by fleet size"
    options.add_number(parser, "--processes N", about, MAX_PROCESSES)
    about = "for robots that move: simulated seconds in a real one, at most"
    options.add_number(parser, "--speed X", about, MAX_SPEED, 1.0)
    parser.add_argument("--record", action="store_true", help="also write a bag, to DIR/bag")


def execute(arguments: Namespace) -> None:
    source = options.source_from(arguments)
    # Drawing a fleet that is far too large would take seconds.
    if (robots := with_robot_names(source.document).section("robots")).content:
        limit_live_robots(source.name, len(read_robots(robots)))
    scenario = options.announced(source.scenario({}))
    if scenario.network:
        warn("the network section applies only to `oddic simulate`; this run uses real loopback")
    folder = arguments.out or default_folder(scenario.name)
    how = {name: getattr(arguments, name) for name in ("overwrite", "record", "processes", "speed")}
    run_fleet(scenario, folder, **how)
    verdict, summary = verdict_in(folder), files.summary_in(folder.expanduser())
    print_verdict(verdict, summary["checks"])
    require_pass(arguments, summary["passed"])


def run_fleet(
    scenario: Scenario,
    folder: Path,
    *,
    overwrite: bool = False,
    record: bool = False,
    processes: int | None = None,
    speed: float = 1.0,
) -> bool:
    """Run on loopback. Return whether the run reached its end, rather than being interrupted."""
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="oddic_")))
        planner = Planner(scenario, scratch, audience=[RECORDER] if record else [], speed=speed)
        folder = folder.expanduser().absolute()
        plan = [planner.recorder(folder / BAG, scenario.robots)] if record else []
        plan += planner.fleet(folder, overwrite=overwrite, processes=processes)
        domain = loopback.chosen_domain()
        require_rclpy()
        middleware = loopback.chosen_middleware()
        prepare_folder(folder, run_files(with_bag=record), overwrite=overwrite)
        if domain is None:
            domain = stack.enter_context(loopback.own_domain())
        stack.enter_context(local_runs.listed(local_runs.LocalRun(domain, middleware)))
        say(
            f"Starting {len(scenario.robots)} robots under {scenario.rule.title} in "
            f"{len(plan)} processes, on loopback with {middleware} and ROS_DOMAIN_ID={domain}"
        )
        environment = loopback.loopback_environment(domain, scratch, middleware)
        return runner.execute(plan, scratch, environment, warn)


def verdict_in(folder: Path) -> str:
    if (verdict := files.verdict_in(folder.expanduser())) is None:
        raise RunError("stopped before the monitor had started, so there are no results")
    return verdict
