"""`oddic world`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.errors import warn
from oddic_ros.fleet.gazebo.versions import DIALECTS, likely_dialect
from oddic_ros.fleet.gazebo.world import BRIDGE, WORLD, gazebo_files, left_out
from oddic_ros.fleet.plan import fleet_namespace
from oddic_ros.record.files.folder import write_text


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    options.add_namespace(parser)
    parser.add_argument(
        "--gazebo",
        type=str.lower,
        choices=DIALECTS,
        help="harmonic also suits later releases; default: the one that is installed",
    )


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_from(arguments)
    dialect = DIALECTS[arguments.gazebo] if arguments.gazebo else likely_dialect()
    texts = gazebo_files(scenario, fleet_namespace(arguments.namespace), dialect)
    warn(*left_out(scenario))
    folder = options.folder_from(arguments, scenario.name, texts)
    for name, text in texts.items():
        write_text(folder / name, text)
    print(f"Wrote {folder / WORLD} and {folder / BRIDGE}")
