"""`oddic demo`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.cli.run import run_fleet, verdict_in
from oddic_ros.errors import RunError
from oddic_ros.record.figures import plot_comparison
from oddic_ros.record.reading import read_trace
from oddic_ros.scenario.load import load_scenario

_RULES = ("mean", "oddic")
_PICTURE = "demo.png"


def add_arguments(parser: ArgumentParser) -> None:
    options.add_output(parser)


def execute(arguments: Namespace) -> None:
    folder = options.folder_from(arguments, "demo", [_PICTURE])
    traces, verdicts = {}, {}
    for rule in _RULES:
        scenario = load_scenario("paper_seven", {"algorithm.name": rule})
        if not run_fleet(scenario, folder / rule, overwrite=arguments.overwrite):
            raise RunError(f"interrupted; the rounds so far are in {folder}")
        title = scenario.rule.title
        traces[title], verdicts[title] = read_trace(folder / rule), verdict_in(folder / rule)
        say("")
    plot_comparison(traces, verdicts, folder / _PICTURE)
    for title, verdict in verdicts.items():
        print(f"{title}: {verdict}")
    print(f"The picture is {folder / _PICTURE}")
