"""`oddic analyse`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.cli.verdict import add_strict, print_verdict, require_pass
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import printable
from oddic_ros.fleet.plan import fleet_namespace
from oddic_ros.installing import require_libraries
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import REPORT, RUN_FILES
from oddic_ros.scenario import tree
from oddic_ros.scenario.load import open_source


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "bags",
        nargs="+",
        type=Path,
        metavar="BAG",
        help="a bag's folder or file; several are merged",
    )
    options.add_output(parser)
    add_strict(parser)
    parser.add_argument(
        "--scenario", metavar="FILE", help="the run's scenario; default: the one in the bag"
    )
    parser.add_argument("--namespace", help="the fleet's namespace, if the bag holds several")
    parser.add_argument(
        "--state-topic",
        default="state",
        metavar="NAME",
        help="the topic of [round, x0, ...] within each robot's namespace; default: state",
    )
    parser.add_argument(
        "--angles", metavar="0,2", help="without a scenario, the coordinates that are angles"
    )
    parser.add_argument(
        "--what-if",
        action="append",
        default=[],
        metavar="RULE",
        help=f"replay the run under one of {', '.join(RULES.so_far())}; may be repeated",
    )
    parser.add_argument("--max-faults", metavar="N", help="for --what-if msr")


def execute(arguments: Namespace) -> None:
    require_libraries("rosbags", "mcap")
    from oddic_ros.analysis.explanation import analyse
    from oddic_ros.analysis.request import Request

    source = open_source(arguments.scenario) if arguments.scenario else None
    scenario = source.scenario({}) if source else None
    if scenario:
        options.tell_of_files(scenario)
    angles, faults = arguments.angles, arguments.max_faults
    request = Request(
        bags=arguments.bags,
        source=source,
        scenario=scenario,
        namespace=arguments.namespace and fleet_namespace(arguments.namespace),
        state_topic=arguments.state_topic,
        angles=tree.argument(f"[{angles.strip('[]')}]", "--angles", "") if angles else None,
        what_ifs=options.rule_names(arguments.what_if, "--what-if"),
        max_faults=tree.argument(faults, "--max-faults", "max_faults") if faults else None,
    )
    folder = arguments.out or files.default_folder("analysis")
    if not arguments.overwrite:
        files.refuse_to_replace(folder, RUN_FILES)
    if (opened := request.open()).carried:
        say("Using the scenario that the bag carries")
    folder = files.prepare_folder(folder, overwrite=arguments.overwrite)
    result = analyse(opened, folder)
    print_verdict(str(result.verdict), result.summary["checks"])
    for line in result.findings.lines():
        print(printable(line))
    say(f"The report is {folder / REPORT}")
    require_pass(arguments, result.verdict.passed)
