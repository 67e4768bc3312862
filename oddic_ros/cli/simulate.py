"""`oddic simulate`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.cli.verdict import add_strict, print_verdict, require_pass
from oddic_ros.errors import RunError, warn
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.progress import Progress
from oddic_ros.runs.simulated import run
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.simulation.stream import require_drivable


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    add_strict(parser)


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_to_simulate(arguments)
    require_drivable(scenario)
    warn(*batching_warnings(scenario))
    last = scenario.last_round
    folder = options.folder_from(arguments, scenario.name)
    with noting_interrupts() as interrupts:
        with Progress("rounds") as progress:

            def goes_on(reached: int) -> bool:
                progress(reached, last)
                return not interrupts

            verdict = run(scenario, folder, goes_on=goes_on).verdict
        print_verdict(str(verdict), verdict.as_data()["checks"])
    say(f"Results are in {folder}")
    if interrupts:
        raise RunError("interrupted; the rounds so far were kept")
    require_pass(arguments, verdict.passed)
