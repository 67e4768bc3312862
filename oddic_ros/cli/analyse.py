"""`oddic analyse`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.cli.console import Progress, say
from oddic_ros.cli.verdict import add_strict, print_verdict, require_pass
from oddic_ros.consensus.registry import RULES
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError, printable
from oddic_ros.fleet.plan import fleet_namespace
from oddic_ros.installing import require_libraries
from oddic_ros.plugins.registry import without_installed
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import REPORT, RUN_FILES
from oddic_ros.scenario import tree
from oddic_ros.scenario.load import Source, open_source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.angles import read_angles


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
    from oddic_ros.analysis.bags.carried import carried_scenario, differences_from_carried
    from oddic_ros.analysis.bags.harvest import harvest
    from oddic_ros.analysis.bags.recording import line_up
    from oddic_ros.analysis.explanation import analyse
    from oddic_ros.analysis.what_ifs import require_replayable

    source = open_source(arguments.scenario) if arguments.scenario else None
    scenario = source.scenario({}) if source else None
    if scenario:
        options.tell_of_files(scenario)
    if scenario and arguments.angles:
        raise BadInputError("--angles: the scenario says which coordinates wrap; give only one")
    rules = options.rule_names(arguments.what_if, "--what-if")
    folder = arguments.out or files.default_folder("analysis")
    if not arguments.overwrite:
        files.refuse_to_replace(folder, RUN_FILES)
    with Progress("messages read") as progress:
        found = harvest(arguments.bags, progress, arguments.state_topic.strip("/"))
    namespace, carried = arguments.namespace and fleet_namespace(arguments.namespace), None
    if scenario:
        found.notes += differences_from_carried(found, namespace, scenario)
    elif carried := carried_scenario(found, namespace, found.notes):
        source, scenario = carried.source, carried.scenario
        say("Using the scenario that the bag carries")
    what_ifs = _other_rules(rules, arguments.max_faults, source, scenario)
    recording = carried.recording if carried else line_up(found, scenario, namespace)
    if arguments.angles:
        listed = tree.argument(f"[{arguments.angles.strip('[]')}]", "--angles", "")
        angles = read_angles(listed, recording.messages.dimension)
        if scenario and {*angles} != {*scenario.angles}:
            raise BadInputError("--angles: the bag's scenario has others; leave this out")
        recording = replace(recording, angles=angles)
    if what_ifs:
        require_replayable(recording)
    folder = files.prepare_folder(folder, overwrite=arguments.overwrite)
    with Progress("rounds written") as progress:
        result = analyse(recording, found, scenario, what_ifs, folder, progress, carried)
    findings, verdict = result.findings, result.verdict
    print_verdict(str(verdict), verdict.as_data()["checks"])
    lines = [
        *(f"Suspect {name}: {why}." for name, why in (findings.suspects or {}).items()),
        *findings.notes,
        *(f"Under {title}: {other.verdict}" for title, other in findings.what_ifs.items()),
    ]
    for line in lines:
        print(printable(line))
    say(f"The report is {folder / REPORT}")
    require_pass(arguments, verdict.passed)


def _other_rules(
    names: Sequence[str], max_faults: str | None, source: Source | None, scenario: Scenario | None
) -> list[Rule]:
    if not names:
        return []
    if source is None or scenario is None:
        raise BadInputError("--what-if needs --scenario, as this bag does not say who hears whom")
    faults = tree.argument(max_faults, "--max-faults", "max_faults") if max_faults else None
    with without_installed():
        return [source.rule(name, scenario, faults) for name in names]
