"""`oddic demo`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.cli.run import run_fleet, verdict_in
from oddic_ros.errors import RunError
from oddic_ros.record.files.reading import read_paths, read_trace
from oddic_ros.report.animation import animate
from oddic_ros.report.figures import plot_comparison, save
from oddic_ros.scenario.load import load_scenario

_RULES = ("mean", "oddic")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario", nargs="?", default="paper_seven", metavar="FILE", help="default: paper_seven"
    )
    options.add_output(parser)


def execute(arguments: Namespace) -> None:
    scenarios = [load_scenario(arguments.scenario, {"algorithm.name": rule}) for rule in _RULES]
    options.tell_of_files(scenarios[0])
    picture = "demo.gif" if scenarios[0].motion else "demo.png"
    folder = options.folder_from(arguments, "demo", [picture])
    runs = {scenario.rule.title: folder / scenario.rule.name for scenario in scenarios}
    for scenario, run in zip(scenarios, runs.values(), strict=True):
        if not run_fleet(scenario, run, overwrite=arguments.overwrite):
            raise RunError(f"interrupted; the rounds so far are in {folder}")
        say("")
    verdicts = {title: verdict_in(run) for title, run in runs.items()}
    if scenarios[0].motion:
        animate({title: read_paths(run) for title, run in runs.items()}, folder / picture)
    else:
        traces = {title: read_trace(run) for title, run in runs.items()}
        save(plot_comparison(traces, verdicts), folder / picture)
    for title, verdict in verdicts.items():
        print(f"{title}: {verdict}")
    print(f"The picture is {folder / picture}")
