"""The arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from oddic_ros.cli.console import say
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import warn
from oddic_ros.fleet.overrides import OVERRIDES, scenario_overrides
from oddic_ros.record.files.folder import default_folder, prepare_folder
from oddic_ros.record.files.names import RUN_FILES
from oddic_ros.scenario import tree
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import Source, open_source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.run_length import remark_on_length, with_an_end
from oddic_ros.studies.workers import MOST_WORKERS

MOST_SECONDS = 7 * 86400


def add_scenario(
    parser: ArgumentParser,
    default: str | None = None,
    about: str = "a scenario, or a shipped one's name",
) -> None:
    about += f"; default: {default}" if default else ""
    nargs = "?" if default else None
    parser.add_argument("scenario", nargs=nargs, default=default, metavar="FILE", help=about)
    group = parser.add_argument_group("overrides of the scenario")
    for name, (_, description) in OVERRIDES.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=description)
    group.add_argument(
        "--set",
        action="append",
        default=[],
        type=assignment,
        metavar="KEY=VALUE",
        help="Any other key, such as algorithm.learning_rate=0.3. May be repeated.",
    )


def assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise ArgumentTypeError(f"write KEY=VALUE, not {text!r}")
    return key.strip(), value


def add_number(
    parser: ArgumentParser, flag: str, about: str, most: float, default: float | None = None
) -> None:
    """`flag` ends with its value's name, which is N for a whole number."""
    name, metavar = flag.split()
    wanted = "a whole number from 1" if metavar == "N" else "a number above 0, up"

    def read(text: str) -> float:
        with suppress(ValueError):
            if 0 < (number := int(text) if metavar == "N" else float(text)) <= most:
                return number
        raise ArgumentTypeError(f"write {wanted} to the limit of {most:,}, not {text[:40]!r}")

    about += "" if default is None else f"; default: {default:g}"
    about += f"; at most {most:,}" if metavar == "N" else ""
    parser.add_argument(name, type=read, default=default, metavar=metavar, help=about)


def overrides_from(arguments: Namespace) -> dict[str, Entry]:
    named = scenario_overrides(vars(arguments), lambda name: f"--{name.replace('_', '-')} ")
    return named | {key: tree.argument(text, "--set", key) for key, text in arguments.set}


def source_from(arguments: Namespace) -> Source:
    return open_source(arguments.scenario).overridden(overrides_from(arguments))


def scenario_from(arguments: Namespace) -> Scenario:
    return announced(source_from(arguments).scenario({}))


def scenario_to_simulate(arguments: Namespace) -> Scenario:
    scenario = scenario_from(arguments)
    for line in remark_on_length(scenario):
        say(line)
    return with_an_end(scenario)


def announced(scenario: Scenario, *, with_warnings: bool = True) -> Scenario:
    tell_of_files(scenario)
    warn(*warnings_for(scenario) if with_warnings else ())
    return scenario


def tell_of_files(scenario: Scenario) -> None:
    for line in scenario.lines_on_files():
        say(line)


def add_namespace(parser: ArgumentParser) -> None:
    parser.add_argument("--namespace", default="/", help="a namespace for the whole fleet")


def add_operator(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_namespace(parser)
    about = "how long after the last answer to wait for more"
    add_number(parser, "--wait SECONDS", about, MOST_SECONDS, 6.0)


def add_rules(parser: ArgumentParser, default: str) -> None:
    parser.add_argument("--rules", metavar="A,B", help=f"the contenders; default: {default}")


def rule_names(written: Iterable[str], flag: str) -> list[str]:
    return list(dict.fromkeys(Entry(name, flag).look_up(RULES).name for name in written))


def rules_from(arguments: Namespace) -> list[str]:
    return [] if arguments.rules is None else rule_names(arguments.rules.split(","), "--rules")


def add_workers(parser: ArgumentParser, seeds: int, most_seeds: int) -> None:
    add_number(parser, "--seeds N", "runs of each", most_seeds, seeds)
    add_number(parser, "--workers N", "default: one for each core", MOST_WORKERS)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's cluster"
    )


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the output folder; default: new, in oddic_results/"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")


def folder_from(arguments: Namespace, name: str, files: Collection[str] = RUN_FILES) -> Path:
    folder = arguments.out or default_folder(name)
    return prepare_folder(folder, files, overwrite=arguments.overwrite)
